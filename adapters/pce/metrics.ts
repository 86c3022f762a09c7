import type { Metric, Sample } from '../index.js';
import type { Counters } from './counters.js';
import type { PceEngine } from './engine.js';
import { LSP_STATE, PCE, REPORTED_LSP, SESSION } from './model.js';
import { LSP_STATUS } from './packet/codes.js';
import { PEER_STATES } from './peer.js';

export function pceMetrics(
  engine: () => PceEngine | undefined,
  counters: Counters,
): Record<string, Metric> {
  const peers = () => [...(engine()?.peers.values() ?? [])];
  return {
    pce_sessions: {
      help: 'Peers of the PCE, by the state of their session.',
      type: 'gauge',
      reveals: [SESSION],
      collect: () =>
        tally(
          'state',
          PEER_STATES,
          peers().map(({ state }) => state),
        ),
    },
    pce_reported_lsps: {
      help: 'LSPs that the routers report, by the status of their working path.',
      type: 'gauge',
      reveals: [REPORTED_LSP],
      collect() {
        const lsps = peers().flatMap((peer) => [...peer.lsps.byId.values()]);
        const statuses = lsps.map(({ stale, working }) => (stale ? 'stale' : working?.status));
        return tally('status', [...LSP_STATUS, 'stale'], statuses);
      },
    },
    pce_lsp_problems: {
      help: 'Configured LSPs that have a problem.',
      type: 'gauge',
      reveals: [LSP_STATE],
      collect() {
        const names = [...(engine()?.intent.lsps.keys() ?? [])];
        return names.filter((name) => engine()?.configuredLsp(name)?.problem).length;
      },
    },
    pce_messages_total: {
      help: 'PCEP messages, by direction and type.',
      type: 'counter',
      reveals: [SESSION],
      collect: () =>
        Object.entries(counters.messages).flatMap(([direction, counts]) =>
          Array.from(counts, ([type, value]) => ({ labels: { direction, type }, value })),
        ),
    },
    pce_path_computations_total: {
      help: 'Searches for a path.',
      type: 'counter',
      reveals: [PCE],
      collect: () => counters.computations,
    },
  };
}

const tally = (label: string, values: readonly string[], found: readonly unknown[]): Sample[] =>
  values.map((value) => ({
    labels: { [label]: value },
    value: found.filter((each) => each === value).length,
  }));
