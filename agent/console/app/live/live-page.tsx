import { useState } from 'preact/hooks';
import { readRequest } from '../restconf/requests.js';
import { useSession } from '../session.js';
import { useLoad } from '../use-load.js';
import { Notice } from '../widgets/notice.js';
import { arpView } from './arp.js';
import { bfdView } from './bfd.js';
import { bngView } from './bng.js';
import { LiveTableView } from './live-table.js';
import type { LiveView } from './table.js';
import { TimelinePanel } from './timeline-panel.js';
import { TrafficPanel } from './traffic-panel.js';
import type { Meter } from './traffic.js';
import { vrrpView } from './vrrp.js';

const VIEWS = [bfdView, vrrpView, arpView, bngView];

const slugOf = ({ source }: LiveView) => `/${source.toLowerCase()}`;

export function LivePage({ at }: { at: string }) {
  const { schema } = useSession();
  const [meter, setMeter] = useState<Meter>();
  const views = VIEWS.filter(({ module }) => schema.moduleNamed(module)?.implemented);
  const current = views.find((view) => slugOf(view) === at) ?? views[0];
  const plot = (chosen: Meter) => {
    setMeter(chosen);
    scrollTo({ top: 0 });
  };
  return (
    <>
      <div class="split even">
        <TrafficPanel chosen={meter} onChoose={setMeter} />
        <TimelinePanel />
      </div>
      <div class="card padded">
        <nav class="tabs" aria-label="Protocols">
          {views.map((view) => (
            <a key={view} href={`#/live${slugOf(view)}`} aria-current={view === current}>
              {view.title}
            </a>
          ))}
        </nav>
        {current && <Tables key={current} view={current} onPlot={plot} />}
      </div>
    </>
  );
}

interface AdapterStatus {
  readonly name: string;
  readonly status: string;
  readonly reason?: string;
}

function Tables({ view, onPlot }: { view: LiveView; onPlot: (meter: Meter) => void }) {
  const { client, schema } = useSession();
  const find = async (signal: AbortSignal) => view.tables(client, signal);
  const { value: tables, error } = useLoad('tables', find, { poll: true });
  const { value: adapters = [] } = useLoad('adapters', async (signal) => {
    const request = readRequest('state', '/yangway-agent:agent/adapter');
    const all = (await client.read<AdapterStatus[]>(request, signal)) ?? [];
    return all.filter(({ name }) => view.adapters.includes(name));
  });
  const idle = adapters.some(({ status }) => status === 'running') ? [] : adapters;
  // A user's module may have displaced one of ours.
  const isServed = ({ path }: { path: string }) =>
    [...path.matchAll(/\/([\w.-]+):/g)].every(([, name = '']) => schema.moduleNamed(name));
  return (
    <>
      <Notice tone="bad">{error}</Notice>
      {idle.map(({ name, status, reason }) => (
        <Notice key={name} tone="warn">
          The adapter {name} is {status}, so its configuration is only stored. {reason}
        </Notice>
      ))}
      {tables && (
        <div class="live-tables">
          {tables
            .filter((table) => isServed(table.request(0)))
            .map((table) => (
              <LiveTableView key={table.title} table={table} source={view.source} onPlot={onPlot} />
            ))}
          <p class="empty">There are none.</p>
        </div>
      )}
    </>
  );
}
