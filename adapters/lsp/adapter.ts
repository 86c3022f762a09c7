import { needingBuiltInBfd } from '../bfd/clients/built-in-only.js';
import { KEY_CHAIN } from '../bfd/model.js';
import { DIAGNOSTIC, isAlive } from '../bfd/packet.js';
import { countersOf, otherSessions, summaryOf } from '../bfd/report.js';
import { announcingLoss } from '../runtime/engine/announce-loss.js';
import { happenedAt } from '../runtime/engine/outbox.js';
import { type AttachedEngine, attachEngine } from '../runtime/engine/attach-engine.js';
import { inBatches } from '../runtime/engine/in-batches.js';
import { type AdapterContext, defineAdapter, type Handlers } from '../index.js';
import { requireLinux } from '../system/linux/capabilities.js';
import { checkLsp } from './check.js';
import type { LspProtocol } from './engine.js';
import { lspMetrics } from './metrics.js';
import {
  EGRESS,
  EGRESS_LSP,
  EGRESS_SESSION,
  GROUP,
  INGRESS_LSP,
  type Model,
  PING,
  PING_CHANGED,
  PING_STATISTICS,
  SESSION_REMOVED,
  STATE_CHANGED,
  SUMMARY,
} from './model.js';
import {
  egressKeysOf,
  egressStateOf,
  groupStateOf,
  identityOf,
  notificationOf,
  pingResultOf,
} from './report.js';
import type { LspEvent } from './spec.js';
import { fecKeyOf, itemChanges } from './translate.js';

const KEYS_PER_CALL = 50;

/** BFD for MPLS LSPs: RFC 5884 and RFC 7726, with the model of RFC 9314. */
export const lspAdapter = needingBuiltInBfd<Model>(
  defineAdapter<Model>({
    name: 'lsp',
    config: [INGRESS_LSP, EGRESS_LSP, PING, EGRESS, GROUP, KEY_CHAIN],
    after: ['interfaces'],
    start,
  }),
  (configuration) => [
    ...configuration.all(GROUP),
    ...[...configuration.all(EGRESS)].filter(({ value }) => value.enabled),
  ],
);

function start(context: AdapterContext<Model>): Handlers<Model> {
  requireLinux('CAP_NET_ADMIN', 'CAP_NET_RAW');
  const listener = announcingLoss<LspEvent>({
    announce: (event) => announce(context, event),
    keyOf: ({ session }) => session.index,
    isAlive: ({ kind, session }) => kind !== 'removed' && isAlive(session.state),
    lost(last) {
      const session = { ...last.session, state: 'down', diagnostic: DIAGNOSTIC.none } as const;
      return { kind: 'state', session, date: Date.now(), failed: false };
    },
  });
  const engine = attachEngine<LspProtocol>(context, 'lsp', listener);
  const warn = (key: string, reason: string) =>
    context.log.warn({ key, reason }, 'the stored sessions of an LSP cannot run');
  const byRole = async () =>
    (await engine.read('states', undefined)) ?? { ingress: [], egress: [] };
  const states = async () => Object.values(await byRole()).flat();
  context.shared(otherSessions).add(states);

  return {
    check: checkLsp,
    apply: (changes) => engine.update(itemChanges(changes, warn)),
    state: { ...sessionState(context, engine), [SUMMARY]: async () => summaryOf(await states()) },
    metrics: lspMetrics(byRole),
    stop: () => engine.detach(),
  };
}

function announce(context: AdapterContext<Model>, event: LspEvent): void {
  const { session } = event;
  if (event.kind === 'ping') {
    context.notify(PING_CHANGED, { ...identityOf(session), ...pingResultOf(event.result) });
  } else if (event.kind === 'removed') {
    context.notify(SESSION_REMOVED, { ...egressKeysOf(session), reason: event.reason });
  } else {
    context.notify(STATE_CHANGED, notificationOf(session, event.date));
    if (event.failed)
      context.log.warn(
        { ...identityOf(session), ...happenedAt(event.date) },
        'the BFD session of an LSP went down',
      );
  }
  context.stateChanged(session.role === 'ingress' ? GROUP : EGRESS_SESSION);
  context.stateChanged(SUMMARY);
}

function sessionState(
  context: AdapterContext<Model>,
  engine: AttachedEngine<LspProtocol>,
): Handlers<Model>['state'] {
  return {
    async [GROUP]({ keys, entry }) {
      const fecs =
        entry?.map(String) ?? Array.from(context.configuration.all(GROUP, ...keys), fecKeyOf);
      const ask = (some: readonly string[]) => engine.call('ingressSessions', some);
      return (await inBatches(engine, fecs, KEYS_PER_CALL, ask)).map(groupStateOf);
    },
    async [EGRESS_SESSION]({ entry }) {
      const indexes = (entry ?? (await engine.read('egressIndexes', undefined)) ?? []).map(String);
      const ask = (some: readonly string[]) => engine.call('egressSessions', some.map(Number));
      return (await inBatches(engine, indexes, KEYS_PER_CALL, ask)).map(egressStateOf);
    },
    async [PING_STATISTICS]() {
      const counters = await engine.read('counters', undefined);
      return counters && countersOf(counters);
    },
  };
}
