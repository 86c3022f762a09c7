import { checkKeys } from '../bfd/authentication/configured.js';
import { KEY_CHAIN } from '../bfd/model.js';
import { DIAGNOSTIC, isAlive } from '../bfd/packet.js';
import { announcingLoss } from '../runtime/engine/announce-loss.js';
import { happenedAt } from '../runtime/engine/outbox.js';
import { attachEngine } from '../runtime/engine/attach-engine.js';
import { inBatches } from '../runtime/engine/in-batches.js';
import { type AdapterContext, defineAdapter, type Handlers } from '../index.js';
import { requireLinux } from '../system/linux/capabilities.js';
import { checkSbfd } from './check.js';
import type { SbfdProtocol } from './engine.js';
import { targetFault } from './faults.js';
import { sbfdMetrics } from './metrics.js';
import { CONTINUITY_CHECK, INITIATOR, type Model, REFLECTOR, STATE_CHANGED } from './model.js';
import { checkOutputOf, initiatorStateOf, notificationOf, reflectorStateOf } from './report.js';
import type { InitiatorChange } from './spec.js';
import { itemChanges, remoteEntityOf } from './translate.js';

const STATUSES_PER_CALL = 100;

/** Seamless BFD: RFC 7880 and RFC 7881. */
export const sbfdAdapter = defineAdapter<Model>({
  name: 'sbfd',
  config: [REFLECTOR, INITIATOR, KEY_CHAIN],
  after: ['interfaces'],
  start,
});

function start(context: AdapterContext<Model>): Handlers<Model> {
  requireLinux();
  const lost = { state: 'down', diagnostic: DIAGNOSTIC.none } as const;
  const listener = announcingLoss<InitiatorChange>({
    announce: (change) => announce(context, change),
    keyOf: ({ name }) => name,
    isAlive: ({ state }) => isAlive(state),
    lost: (last) => ({ ...last, ...lost, date: Date.now() }),
  });
  const engine = attachEngine<SbfdProtocol>(context, 'sbfd', listener);
  const warn = (name: string, reason: string) =>
    context.log.warn({ name, reason }, 'a stored S-BFD initiator cannot run');

  return {
    check: checkSbfd,
    apply: (changes) => engine.update(itemChanges(changes, warn)),
    state: {
      async [REFLECTOR]() {
        const status = await engine.read('reflector', undefined);
        return status && reflectorStateOf(status);
      },
      async [INITIATOR]({ entry }) {
        const names = entry
          ? entry.map(String)
          : Array.from(context.configuration.all(INITIATOR), ({ keys }) => String(keys[0]));
        const statuses = await inBatches(engine, names, STATUSES_PER_CALL, (some) =>
          engine.call('initiators', some),
        );
        return statuses.map(initiatorStateOf);
      },
    },
    operations: {
      async [CONTINUITY_CHECK](input) {
        const entity = remoteEntityOf(input, context.configuration);
        const fault = targetFault(entity.target);
        if (fault) throw new Error(fault);
        checkKeys(input.authentication, context.configuration);
        const { attempts, timeout } = input;
        return checkOutputOf(await engine.call('check', { ...entity, attempts, timeout }));
      },
    },
    metrics: sbfdMetrics(async () => (await engine.read('states', undefined)) ?? []),
    stop: () => engine.detach(),
  };
}

function announce(context: AdapterContext<Model>, change: InitiatorChange): void {
  const { name, target } = change;
  context.notify(STATE_CHANGED, notificationOf(change));
  context.stateChanged(INITIATOR);
  if (change.failed)
    context.log.warn(
      { name, target, ...happenedAt(change.date) },
      'an S-BFD initiator has gone down',
    );
}
