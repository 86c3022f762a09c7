import type { Engine, EngineContext } from '../engine/engine.js';
import { ask, type Outcome } from './initiator/ask.js';
import { InitiatorPort } from './initiator/sockets.js';
import { initiatorTable } from './initiator/table.js';
import type { ReflectorCounters } from './reflector/reflector.js';
import { reflectorPort } from './reflector/sockets.js';
import type * as Spec from './spec.js';

/** The key of the reflector's item. An initiator's is its name, which is never empty. */
export const REFLECTOR_KEY = '';

export interface ReflectorStatus extends ReflectorCounters {
  readonly answersInTransit: boolean;
  /** By discriminator. */
  readonly replies: ReadonlyMap<number, number>;
}

export interface SbfdProtocol {
  readonly item: Spec.ReflectorSpec | Spec.InitiatorSpec;
  readonly event: Spec.InitiatorChange;
  readonly calls: {
    reflector(none: undefined): ReflectorStatus | undefined;
    initiators(names: readonly string[]): Spec.InitiatorStatus[];
    check(request: Spec.RemoteEntity & Spec.Patience): Promise<Outcome>;
  };
}

export function startSbfdEngine(context: EngineContext<SbfdProtocol>): Engine<SbfdProtocol> {
  const port = context.shared(reflectorPort);
  const initiators = context.shared(initiatorTable);
  const emit = (change: Spec.InitiatorChange) => context.emit(change);
  initiators.listeners.add(emit);

  return {
    set: (_, item) => ('entities' in item ? port.configure(item) : initiators.set(item)),
    delete: (key) => (key === REFLECTOR_KEY ? port.close() : initiators.delete(key)),
    calls: {
      reflector() {
        if (!port.isOpen) return undefined;
        const { counters, entities } = port.reflector;
        const replies = new Map(Array.from(entities, ([value, each]) => [value, each.replies]));
        return { ...counters, replies, answersInTransit: port.answersInTransit };
      },
      initiators: (names) => names.flatMap((name) => initiators.status(name) ?? []),
      check({ target, remoteDiscriminator, ...question }) {
        const channel = new InitiatorPort(context, target);
        const fields = { yourDiscriminator: remoteDiscriminator };
        return ask(context.clock, channel, { ...question, fields }).finally(() => channel.close());
      },
    },
    stop() {
      initiators.listeners.delete(emit);
      initiators.clear();
      port.close();
    },
  };
}
