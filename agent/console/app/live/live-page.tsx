import { useMemo, useRef, useState } from 'preact/hooks';
import { BoundTable } from '../../../views/bound-table.js';
import type { View } from '../../../views/view.js';
import { readRequest } from '../restconf/requests.js';
import { splitQuery } from '../route.js';
import { useSession } from '../session.js';
import { useLoad } from '../use-load.js';
import { Notice } from '../widgets/notice.js';
import { labelOf, LiveTable } from './live-table.js';
import { TimelinePanel } from './timeline-panel.js';
import { TrafficPanel } from './traffic-panel.js';
import type { Meter } from './traffic.js';
import { LIVE_VIEWS } from './views.js';

export function LivePage({ at }: { at: string }) {
  const { schema } = useSession();
  const [meter, setMeter] = useState<Meter>();
  const panels = useRef<HTMLDivElement>(null);
  const { path, query } = splitQuery(at);
  const name = path === '/bng' ? 'subscribers' : path.slice(1);
  const views = LIVE_VIEWS.filter(({ tables }) => tables.some((it) => BoundTable.of(schema, it)));
  const current = views.find((view) => view.name === name) ?? views[0];
  const plot = (chosen: Meter) => {
    setMeter(chosen);
    panels.current?.scrollIntoView();
  };
  return (
    <>
      <div ref={panels} class={`split even ${query.has('title') ? 'last' : 'last-if-narrow'}`}>
        <TrafficPanel chosen={meter} onChoose={setMeter} />
        <TimelinePanel />
      </div>
      <div class="card padded">
        <nav class="tabs" aria-label="Views">
          {views.map((view) => (
            <a key={view} href={`#/live/${view.name}`} aria-current={view === current}>
              {labelOf(view.name)}
            </a>
          ))}
        </nav>
        {current && <Tables key={at} view={current} query={query} onPlot={plot} />}
      </div>
    </>
  );
}

interface AdapterStatus {
  readonly name: string;
  readonly status: string;
  readonly reason?: string;
}

interface Props {
  readonly view: View;
  /** It may name one table by its `title`, and a `state`. */
  readonly query: URLSearchParams;
  readonly onPlot: (meter: Meter) => void;
}

function Tables({ view, query, onPlot }: Props) {
  const { client, schema } = useSession();
  const tables = useMemo(() => view.tables.flatMap((it) => BoundTable.of(schema, it) ?? []), []);
  const { value: adapters = [] } = useLoad('adapters', async (signal) => {
    const request = readRequest('state', '/yangway-agent:agent/adapter');
    const all = (await client.read<AdapterStatus[]>(request, signal)) ?? [];
    return all.filter(({ name }) => view.adapters.includes(name));
  });
  const idle = adapters.some(({ status }) => status === 'running') ? [] : adapters;
  return (
    <>
      {idle.map(({ name, status, reason }) => (
        <Notice key={name} tone="warn">
          The adapter {name} is {status}, so its configuration is only stored. {reason}
        </Notice>
      ))}
      <div class="live-tables">
        {tables
          .filter(({ table }) => (query.get('title') ?? table.title) === table.title)
          .map((bound) => (
            <LiveTable
              key={bound}
              view={view}
              bound={bound}
              state={query.get('state') ?? undefined}
              onPlot={onPlot}
            />
          ))}
        <p class="empty">There are no {view.description}.</p>
      </div>
    </>
  );
}
