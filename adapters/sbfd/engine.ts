import type { State } from '../bfd/packet.js';
import type { Engine, EngineContext } from '../runtime/engine/engine.js';
import { ask, type Outcome } from './initiator/ask.js';
import { InitiatorPort } from './initiator/sockets.js';
import { initiatorTable } from './initiator/table.js';
import { reflectorPort } from './reflector/sockets.js';
import {
  type InitiatorChange,
  type InitiatorStatus,
  type Patience,
  REFLECTOR_KEY,
  type ReflectorStatus,
  type RemoteEntity,
  type SbfdItem,
} from './spec.js';

export interface SbfdProtocol {
  readonly item: SbfdItem;
  readonly event: InitiatorChange;
  readonly calls: {
    reflector(none: undefined): ReflectorStatus | undefined;
    states(none: undefined): State[];
    initiators(names: readonly string[]): InitiatorStatus[];
    check(request: RemoteEntity & Patience): Promise<Outcome>;
  };
}

export function startSbfdEngine(context: EngineContext<SbfdProtocol>): Engine<SbfdProtocol> {
  const port = context.shared(reflectorPort);
  context.carry('sbfd-reflector', port.reflector);
  const initiators = context.shared(initiatorTable);
  const emit = (change: InitiatorChange) => context.emit(change);
  initiators.listeners.add(emit);

  return {
    set: (_, item) => ('entities' in item ? port.configure(item) : initiators.set(item)),
    delete: (key) => (key === REFLECTOR_KEY ? port.close() : initiators.delete(key)),
    calls: {
      reflector() {
        if (!port.isOpen) return undefined;
        const { counters, replies } = port.reflector;
        return { ...counters, replies, answersInTransit: port.answersInTransit };
      },
      states: () => initiators.states(),
      initiators: (names) => names.flatMap((name) => initiators.status(name) ?? []),
      check({ target, remoteDiscriminator, ...question }) {
        const channel = new InitiatorPort(context, target);
        const fields = { yourDiscriminator: remoteDiscriminator };
        return ask(context.clock, channel, { ...question, fields }).finally(() => channel.close());
      },
    },
    recap: () => initiators.recap(),
    stop() {
      initiators.listeners.delete(emit);
      initiators.clear();
      port.close();
    },
  };
}
