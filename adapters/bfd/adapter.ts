import { FRR } from '../system/frr/daemon.js';
import {
  type AdapterContext,
  defineAdapter,
  type Handlers,
  type Keys,
  type ListByKey,
} from '../index.js';
import { happenedAt } from '../runtime/engine/outbox.js';
import { requireLinux } from '../system/linux/capabilities.js';
import { KeyChainState } from './authentication/key-chain-state.js';
import { asBfddKnowsIt } from './backends/bfdd-status.js';
import { ChosenBackend } from './backends/chosen.js';
import { checkBfd } from './check.js';
import { bfdMetrics } from './metrics.js';
import {
  BFD,
  DROPPED,
  INTERFACE,
  KEY_CHAIN,
  type Model,
  MULTIHOP,
  MULTIHOP_CHANGED,
  MULTIHOP_SUMMARY,
  OVERLOAD,
  SINGLE_HOP,
  SINGLE_HOP_CHANGED,
  SINGLE_HOP_SUMMARY,
  SUMMARY,
  UNSOLICITED_TIMERS,
} from './model.js';
import {
  countersOf,
  notificationOf,
  otherSessions,
  roleOf,
  sessionStateOf,
  summaryOf,
} from './report.js';
import { isOfKind, nearEndOf, type Path, type SessionChange, type SessionStatus } from './spec.js';
import { itemChanges } from './translate.js';

/** RFC 9314, with the key chains of RFC 8177. */
export const bfdAdapter = defineAdapter<Model>({
  name: 'bfd',
  config: [BFD, SINGLE_HOP, MULTIHOP, INTERFACE, UNSOLICITED_TIMERS, KEY_CHAIN, FRR],
  after: ['interfaces'],
  start,
});

function start(context: AdapterContext<Model>): Handlers<Model> {
  requireLinux();
  const keyChains = new KeyChainState(context);
  const backend = new ChosenBackend(context, (change) => announce(context, change));
  const warn = (keys: Keys, reason: string) =>
    context.log.warn({ keys, reason }, 'a stored session cannot run');

  return {
    check: checkBfd,
    async apply(changes) {
      const [frr] = changes.of(FRR);
      await backend.update(itemChanges(changes, warn), frr && changes.after.get(FRR));
      keyChains.follow(changes);
    },
    state: { ...sessionState(context, backend), [KEY_CHAIN]: () => keyChains.report() },
    metrics: bfdMetrics(backend),
    stop: () => backend.close(),
  };
}

function announce(context: AdapterContext<Model>, change: SessionChange): void {
  const { path, echoEnabled } = change;
  const body = notificationOf(change);
  if (path.kind === 'multihop') {
    context.notify(MULTIHOP_CHANGED, body);
    context.stateChanged(MULTIHOP);
    context.stateChanged(MULTIHOP_SUMMARY);
  } else {
    const singleHop = { interface: path.interface, 'echo-enabled': echoEnabled };
    context.notify(SINGLE_HOP_CHANGED, { ...body, ...singleHop });
    context.stateChanged(SINGLE_HOP);
    context.stateChanged(SINGLE_HOP_SUMMARY);
  }
  context.stateChanged(SUMMARY);
  if (change.failed) {
    const fields = { path, reason: body['state-change-reason'], ...happenedAt(change.date) };
    context.log.warn(fields, 'a BFD session has gone down');
  }
}

function sessionState(
  context: AdapterContext<Model>,
  backend: ChosenBackend,
): Handlers<Model>['state'] {
  async function statesOf(kind: Path['kind']) {
    return [...(await backend.states())].filter(([key]) => isOfKind(key, kind));
  }
  const stateOf = (status: SessionStatus) =>
    backend.isFrr ? asBfddKnowsIt(sessionStateOf(status)) : sessionStateOf(status);
  const summary = (kind: Path['kind']) => async () =>
    summaryOf((await statesOf(kind)).map(([, state]) => state));
  // The keys of either list are, in order, the rest of a path key.
  const sessions =
    <T>(kind: Path['kind'], report: (status: SessionStatus) => T) =>
    (): ListByKey<T> => ({
      keys: async () => (await statesOf(kind)).map(([key]) => key.split(' ').slice(1)),
      get: async (keys) =>
        (await backend.statuses(keys.map((each) => [kind, ...each].join(' ')))).map(report),
    });

  return {
    async [SUMMARY]() {
      const others = await Promise.all(Array.from(context.shared(otherSessions), (read) => read()));
      return summaryOf([...(await backend.states()).values(), ...others.flat()]);
    },
    [SINGLE_HOP_SUMMARY]: summary('single-hop'),
    [MULTIHOP_SUMMARY]: summary('multihop'),
    [SINGLE_HOP]: sessions('single-hop', (status) => ({
      interface: nearEndOf(status.path),
      'dest-addr': status.path.destination,
      ...stateOf(status),
      'ietf-bfd-unsolicited:role': roleOf(status),
      'yangway-bfd:slowed-to': status.slowedTo,
      'yangway-bfd:client': [...status.clients],
    })),
    [MULTIHOP]: sessions('multihop', (status) => ({
      'source-addr': nearEndOf(status.path),
      'dest-addr': status.path.destination,
      sessions: [stateOf(status)],
      'yangway-bfd:slowed-to': status.slowedTo,
      'yangway-bfd:client': [...status.clients],
    })),
    async [OVERLOAD]() {
      const { slowedSessions, slowedTo, episodes } = (await backend.overload()) ?? {};
      return { 'slowed-sessions': slowedSessions, 'slowed-to': slowedTo, episodes };
    },
    [DROPPED]: async () => countersOf(await backend.dropped()),
  };
}
