import { demultiplexer } from '../bfd/sockets/demultiplexer.js';
import type { Engine, EngineContext } from '../runtime/engine/engine.js';
import { familyOf } from '../system/linux/addresses.js';
import { LABEL } from '../system/mpls/packet.js';
import { Egress } from './egress/egress.js';
import type { PingCounter } from './egress/responder.js';
import { EgressSockets } from './egress/sockets.js';
import type { Environment } from './environment.js';
import { SessionGroup } from './ingress/session-group.js';
import { IngressSockets } from './ingress/sockets.js';
import {
  EGRESS_KEY,
  type GroupSpec,
  type IngressStatus,
  type LspEvent,
  type LspItem,
  type LspStatus,
  type StatesByRole,
} from './spec.js';

export interface LspProtocol {
  readonly item: LspItem;
  readonly event: LspEvent;
  readonly calls: {
    states(none: undefined): StatesByRole;
    ingressSessions(fecs: readonly string[]): IngressStatus[][];
    egressIndexes(none: undefined): number[];
    egressSessions(indexes: readonly number[]): LspStatus[];
    counters(none: undefined): ReadonlyMap<PingCounter, number>;
  };
}

export function startLspEngine(context: EngineContext<LspProtocol>): Engine<LspProtocol> {
  let lastIndex = 0;
  const environment: Environment = {
    ...context,
    discriminators: context.shared(demultiplexer),
    nextIndex: () => ++lastIndex,
  };
  const ingressSockets = new IngressSockets(context);
  const egressSockets = new EgressSockets(context, (datagram) => egress.receive(datagram));
  const egress: Egress = new Egress(environment, egressSockets);
  const groups = new Map<string, SessionGroup>();
  const retiring = new Set<SessionGroup>();

  /** A source address cannot change under a session (RFC 5884 7), so another makes new ones. */
  function setGroup(key: string, spec: GroupSpec) {
    const old = groups.get(key);
    if (old?.spec.source === spec.source) return old.configure(spec);
    const group = new SessionGroup(environment, spec, (onReply, inherited) =>
      ingressSockets.open(familyOf(spec.source), onReply, inherited),
    );
    remove(key);
    groups.set(key, group);
  }

  function remove(key: string) {
    if (key === EGRESS_KEY) {
      egress.configure(undefined);
      egressSockets.close();
    }
    const group = groups.get(key);
    if (!group) return;
    groups.delete(key);
    retiring.add(group);
    group.retire(() => retiring.delete(group));
  }

  const { byIndex } = egress.table;
  const save = () => ({
    lastIndex,
    groups: new Map(Array.from(groups, ([key, group]) => [key, group.save()])),
    egress: egress.table.save(),
    counters: egress.responder.counters,
  });
  return {
    set(key, item) {
      if ('fec' in item) return setGroup(key, item);
      egressSockets.open([...item.labels.values()].includes(LABEL.implicitNull));
      egress.configure(item);
    },
    delete: remove,
    calls: {
      states: () => ({
        ingress: [...groups.values()].flatMap(({ sessions }) => sessions.map(({ state }) => state)),
        egress: Array.from(byIndex.values(), ({ state }) => state),
      }),
      ingressSessions: (fecs) =>
        fecs.flatMap((fec) => {
          const group = groups.get(fec);
          return group ? [group.sessions.map((session) => session.status())] : [];
        }),
      egressIndexes: () => [...byIndex.keys()],
      egressSessions: (indexes) => indexes.flatMap((index) => byIndex.get(index)?.status() ?? []),
      counters: () => egress.responder.counters,
    },
    recap() {
      const ingress = [...groups.values()].flatMap(({ sessions }) => sessions);
      const standing = { kind: 'state', date: context.clock.date(), failed: false } as const;
      return [...ingress, ...byIndex.values()].map((each) => ({
        ...standing,
        session: each.status(),
      }));
    },
    save,
    restore(saved: ReturnType<typeof save>) {
      for (const [key, group] of saved.groups) groups.get(key)?.restore(group);
      egress.table.restore(saved.egress);
      for (const [name, count] of saved.counters) egress.responder.counters.set(name, count);
      lastIndex = saved.lastIndex;
    },
    stop() {
      for (const key of [EGRESS_KEY, ...groups.keys()]) remove(key);
      for (const group of retiring) group.close();
    },
  };
}
