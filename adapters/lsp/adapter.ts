import { needingBuiltInBfd } from '../bfd/clients/built-in-only.js';
import { KEY_CHAIN } from '../bfd/model.js';
import { DIAGNOSTIC } from '../bfd/packet.js';
import { otherSessions, summaryOf } from '../bfd/report.js';
import { type AttachedEngine, attachEngine } from '../engine/attach-engine.js';
import { inBatches } from '../engine/in-batches.js';
import type { ItemChange } from '../engine/messages.js';
import { type AdapterContext, type Changes, defineAdapter, type Handlers } from '../index.js';
import { requireLinux } from '../linux/capabilities.js';
import { checkLsp, groupFault } from './check.js';
import type { LspProtocol } from './engine.js';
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
import { EGRESS_KEY, type LspEvent, type LspStatus } from './spec.js';
import { affectedGroups, egressOf, fecKeyOf, groupOf } from './translate.js';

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
  const up = new Map<number, LspStatus>();
  const engine = attachEngine<LspProtocol>(context, 'lsp', {
    onEvent(event) {
      const { kind, session } = event;
      if (kind !== 'removed' && session.state === 'up') up.set(session.index, session);
      else up.delete(session.index);
      announce(context, event);
    },
    onLost() {
      for (const last of up.values()) {
        const session = { ...last, state: 'down', diagnostic: DIAGNOSTIC.none } as const;
        announce(context, { kind: 'state', session, date: Date.now(), failed: false });
      }
      up.clear();
    },
  });
  const states = async () => (engine.isRunning ? engine.call('states', undefined) : []);
  context.shared(otherSessions).add(states);

  return {
    check: checkLsp,
    apply: (changes) => engine.update(itemChanges(changes)),
    state: { ...sessionState(context, engine), [SUMMARY]: async () => summaryOf(await states()) },
    stop: () => engine.detach(),
  };
}

function itemChanges(changes: Changes<Model>): ItemChange<LspProtocol['item']>[] {
  const { after } = changes;
  const items = new Map<string, LspProtocol['item'] | undefined>();
  const egressParts = [EGRESS_LSP, PING, EGRESS, KEY_CHAIN] as const;
  if (egressParts.some((path) => changes.of(path).length > 0)) {
    items.set(EGRESS_KEY, egressOf(after));
  }
  for (const change of changes.of(GROUP)) items.set(fecKeyOf(change), undefined);
  for (const group of affectedGroups(changes)) {
    // A new group waits for its own change: only undoing that would delete it again.
    if (!items.has(fecKeyOf(group)) && !changes.before.get(GROUP, ...group.keys)) continue;
    const spec = groupOf(group.value, after);
    // What was stored while this adapter was off has never been checked.
    items.set(fecKeyOf(group), spec && !groupFault(spec) ? spec : undefined);
  }
  return [...items];
}

function announce(context: AdapterContext<Model>, event: LspEvent): void {
  const { session } = event;
  if (event.kind === 'ping') {
    context.notify(PING_CHANGED, { ...identityOf(session), ...pingResultOf(event.result) });
  } else if (event.kind === 'removed') {
    context.notify(SESSION_REMOVED, { ...egressKeysOf(session), reason: event.reason });
  } else {
    context.notify(STATE_CHANGED, notificationOf(session, event.date));
    if (event.failed) context.log.warn(identityOf(session), 'the BFD session of an LSP went down');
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
      if (!engine.isRunning) return [];
      const indexes = (entry ?? (await engine.call('egressIndexes', undefined))).map(String);
      const ask = (some: readonly string[]) => engine.call('egressSessions', some.map(Number));
      return (await inBatches(engine, indexes, KEYS_PER_CALL, ask)).map(egressStateOf);
    },
    async [PING_STATISTICS]() {
      if (!engine.isRunning) return undefined;
      const counters = await engine.call('counters', undefined);
      return Object.fromEntries(Array.from(counters, ([name, count]) => [name, String(count)]));
    },
  };
}
