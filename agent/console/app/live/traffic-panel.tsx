import { useRef } from 'preact/hooks';
import type { JsonValue } from '../../../../yang/json/cursor.js';
import { readRequest } from '../restconf/requests.js';
import { useSession } from '../session.js';
import { useLoad } from '../use-load.js';
import { CopyCurl } from '../widgets/copy-curl.js';
import { formatQuantity } from '../../../views/format.js';
import { Notice } from '../widgets/notice.js';
import { pick } from './pick.js';
import {
  ceilingFor,
  interfaceMeter,
  type Meter,
  type Point,
  ratesOf,
  type Sample,
  sampleOf,
} from './traffic.js';

const MOST_INTERFACES = 200;
/** The plot widens from the shortest span to the longest as samples come in. */
const SPAN_MS = { shortest: 30_000, longest: 300_000 };
const DIRECTIONS = ['in', 'out'];

interface Props {
  readonly chosen?: Meter;
  readonly onChoose: (meter?: Meter) => void;
}

export function TrafficPanel({ chosen, onChoose }: Props) {
  const { client } = useSession();
  const { value: links = [] } = useLoad('interfaces', async (signal) => {
    const query = { fields: 'name;type', limit: MOST_INTERFACES };
    const request = readRequest('state', '/ietf-interfaces:interfaces/interface', query);
    const isLoopback = (link: JsonValue) => Number(pick(link, 'type').endsWith('Loopback'));
    return ((await client.read<JsonValue[]>(request, signal)) ?? [])
      .sort((a, b) => isLoopback(a) - isLoopback(b))
      .map((link) => interfaceMeter(pick(link, 'name')));
  });
  const isLink = links.some(({ path }) => path === chosen?.path);
  const meters = chosen && !isLink ? [chosen, ...links] : links;
  const meter = chosen ?? links[0];
  return (
    <section class="card panel" aria-label="Traffic">
      <div class="bar">
        <h2>Traffic</h2>
        {meter && (
          <>
            <select
              aria-label="Traffic of"
              value={meter.path}
              onInput={({ currentTarget }) => onChoose(meters[currentTarget.selectedIndex])}
            >
              {meters.map(({ name, path }) => (
                <option key={path} value={path}>
                  {name}
                </option>
              ))}
            </select>
            <span class="grow" />
            <CopyCurl request={readRequest('state', meter.path)} />
          </>
        )}
      </div>
      {meter ? <Plot key={meter.path} meter={meter} /> : <p class="empty">No interfaces.</p>}
    </section>
  );
}

function Plot({ meter }: { meter: Meter }) {
  const { client } = useSession();
  const kept = useRef<Sample[]>([]);
  const measure = async (signal: AbortSignal) => {
    const json = await client.read<JsonValue>(readRequest('state', meter.path), signal);
    const sample = sampleOf(meter, json, performance.now());
    const recent = kept.current.filter(({ time }) => sample.time - time <= SPAN_MS.longest);
    return (kept.current = [...recent, sample]);
  };
  const { value: samples = [], error } = useLoad(meter.path, measure, { poll: true });
  const series = DIRECTIONS.map((_, counter) => ratesOf(samples, counter));
  const latest = samples.at(-1);
  if (latest?.bytes.every((count) => count === undefined)) {
    return <p class="empty">No counters are reported for {meter.name}.</p>;
  }

  const end = latest?.time ?? 0;
  const span = Math.max(SPAN_MS.shortest, end - (samples[1]?.time ?? end));
  const top = ceilingFor(Math.max(0, ...series.flat(2).map(({ rate }) => rate)));
  const x = ({ time }: Point) => (100 - (100 * (end - time)) / span).toFixed(2);
  const line = (run: Point[]) => run.map((p) => `${x(p)},${100 - (100 * p.rate) / top}`).join(' ');
  const area = (run: Point[]) =>
    `${x(run[0] as Point)},100 ${line(run)} ${x(run.at(-1) as Point)},100`;
  return (
    <>
      <Notice tone="bad">{error}</Notice>
      <div class="bar legend">
        {DIRECTIONS.map((direction, index) => {
          const point = series[index]?.at(-1)?.at(-1);
          return (
            <span key={direction} class={direction}>
              {direction} <b>{point?.time === end ? formatQuantity(point.rate, 'bit/s') : '…'}</b>
            </span>
          );
        })}
      </div>
      <div class="plot muted">
        <div class="scale">
          {[top, top / 2, 0].map((rate, index) => (
            <small key={index}>{rate && formatQuantity(rate, 'bit/s')}</small>
          ))}
        </div>
        <svg viewBox="0 0 100 100" preserveAspectRatio="none" role="img" aria-label="Traffic plot">
          <path d="M0 0h100M0 50h100M0 100h100" />
          {series.map((runs, index) =>
            runs.map((run, at) => (
              <g key={`${index} ${at}`} class={DIRECTIONS[index]}>
                <polygon points={area(run)} />
                <polyline points={line(run)} />
              </g>
            )),
          )}
        </svg>
        <div class="bar times">
          <small class="grow">{Math.round(span / 1000)} s ago</small>
          <small>now</small>
        </div>
      </div>
    </>
  );
}
