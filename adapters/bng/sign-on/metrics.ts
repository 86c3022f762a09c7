import type { Metric, Sample } from '../../index.js';
import { GROUP_STATE, POOL_STATE, SERVER_STATE, STATE } from './model.js';
import type { Summary } from './spec.js';

type Row = readonly [help: string, reveals: string, collect: (summary: Summary) => Sample[]];

const whole = (help: string, leaf: Exclude<keyof Summary['state'], 'fault'>): Row => [
  help,
  STATE,
  ({ state }) => [{ value: Number(state[leaf] ?? 0) }],
];

const each = <State>(
  label: string,
  states: ReadonlyMap<string, State>,
  pick: (state: State) => unknown,
) =>
  Array.from(states, ([name, state]) => ({
    labels: { [label]: name },
    value: Number(pick(state)),
  }));

const METRICS: Record<string, Row> = {
  bng_sessions: [
    'Sessions of each subscriber group.',
    GROUP_STATE,
    ({ groups }) => each('group', groups, (state) => state.sessions),
  ],
  bng_group_served: [
    'Whether a user plane serves the subscriber group.',
    GROUP_STATE,
    ({ groups }) => each('group', groups, (state) => state.serving !== 'none'),
  ],
  bng_takeovers_total: [
    "Times that a group's other user plane has taken over.",
    GROUP_STATE,
    ({ groups }) => each('group', groups, (state) => state.takeovers),
  ],
  bng_limited_frames_total: [
    'Sign-on frames that user planes dropped for being over a limit.',
    GROUP_STATE,
    ({ groups }) => each('group', groups, (state) => state['limited-frames']),
  ],
  bng_pool_size: [
    'Addresses or prefixes that a pool has.',
    POOL_STATE,
    ({ pools }) => each('pool', pools, (state) => state.size),
  ],
  bng_pool_used: [
    'Addresses or prefixes of a pool that are given or offered.',
    POOL_STATE,
    ({ pools }) => each('pool', pools, (state) => state.used),
  ],
  bng_radius_requests_total: [
    'Requests to a RADIUS server, with repetitions.',
    SERVER_STATE,
    ({ servers }) => each('server', servers, (state) => state.requests),
  ],
  bng_radius_timeouts_total: [
    'Requests that a RADIUS server did not answer in time.',
    SERVER_STATE,
    ({ servers }) => each('server', servers, (state) => state.timeouts),
  ],
  bng_sign_ons_total: whole('Sessions that have come up.', 'sign-ons'),
  bng_failed_sign_ons_total: whole('Attempts to sign on that failed.', 'failed-sign-ons'),
  bng_malformed_frames_total: whole(
    'Sign-on frames that were dropped as malformed.',
    'malformed-frames',
  ),
  bng_overload_drops_total: whole(
    'Requests of new hosts that were dropped under overload.',
    'overload-drops',
  ),
  bng_unsent_stops: whole(
    'Accounting Stops that no RADIUS server has acknowledged yet.',
    'unsent-stops',
  ),
};

export function signOnMetrics(summary: () => Promise<Summary | undefined>): Record<string, Metric> {
  const metricOf = (name: string, [help, reveals, collect]: Row): Metric => ({
    help,
    type: name.endsWith('_total') ? 'counter' : 'gauge',
    reveals: [reveals],
    collect: () => summary().then((found) => (found ? collect(found) : [])),
  });
  return Object.fromEntries(
    Object.entries(METRICS).map(([name, row]) => [name, metricOf(name, row)]),
  );
}
