import { KEY_CHAIN } from '../bfd/model.js';
import { DIAGNOSTIC } from '../bfd/packet.js';
import { attachEngine } from '../engine/attach-engine.js';
import { inBatches } from '../engine/in-batches.js';
import type { ItemChange } from '../engine/messages.js';
import { type AdapterContext, type Changes, defineAdapter, type Handlers } from '../index.js';
import { requireLinux } from '../linux/capabilities.js';
import { REFLECTOR_KEY, type SbfdProtocol } from './engine.js';
import { CONTINUITY_CHECK, INITIATOR, type Model, REFLECTOR, STATE_CHANGED } from './model.js';
import { checkOutputOf, initiatorStateOf, notificationOf, reflectorStateOf } from './report.js';
import type { InitiatorChange } from './spec.js';
import { checkKeys, initiatorOf, reflectorOf, remoteEntityOf } from './translate.js';
import { targetFault, targetOf } from './translate.js';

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
  const up = new Map<string, InitiatorChange>();
  const engine = attachEngine<SbfdProtocol>(context, 'sbfd', {
    onEvent: announce,
    onLost() {
      const lost = { state: 'down', diagnostic: DIAGNOSTIC.none, date: Date.now() } as const;
      for (const last of up.values()) announce({ ...last, ...lost });
    },
  });

  function announce(change: InitiatorChange) {
    const { name, target } = change;
    if (change.state === 'up') up.set(name, change);
    else up.delete(name);
    context.notify(STATE_CHANGED, notificationOf(change));
    context.stateChanged(INITIATOR);
    if (change.failed) context.log.warn({ name, target }, 'an S-BFD initiator has gone down');
  }

  return {
    check,
    apply: (changes) => engine.update(itemChanges(changes)),
    state: {
      async [REFLECTOR]() {
        const status = engine.isRunning ? await engine.call('reflector', undefined) : undefined;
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
    stop: () => engine.detach(),
  };
}

/**
 * The initiators that are new or changed, or whose keys may be. During a commit's removals, `after`
 * also has those that it is yet to create: undoing the removals would leave them running.
 */
function affectedInitiators(changes: Changes<Model>) {
  const rekeyed = changes.of(KEY_CHAIN).length > 0 ? changes.before.all(INITIATOR) : [];
  const names = new Set([...changes.of(INITIATOR), ...rekeyed].map(({ keys }) => String(keys[0])));
  return [...names].flatMap((name) => [...changes.after.all(INITIATOR, name)]);
}

function check(changes: Changes<Model>): void {
  for (const initiator of affectedInitiators(changes)) {
    const fault = targetFault(targetOf(initiator.value));
    if (fault) throw initiator.refusal(fault);
    checkKeys(initiator.value.authentication, changes.after);
  }
  for (const { authentication } of changes.after.get(REFLECTOR)?.discriminator ?? []) {
    checkKeys(authentication, changes.after);
  }
}

function itemChanges(changes: Changes<Model>): ItemChange<SbfdProtocol['item']>[] {
  const { after } = changes;
  const items = new Map<string, SbfdProtocol['item'] | undefined>();
  const isRekeyed = changes.of(KEY_CHAIN).length > 0 && changes.before.get(REFLECTOR);
  if (changes.of(REFLECTOR).length > 0 || isRekeyed) {
    const config = after.get(REFLECTOR);
    items.set(REFLECTOR_KEY, config && reflectorOf(config, after));
  }
  for (const { before } of changes.of(INITIATOR)) if (before) items.set(before.name, undefined);
  for (const { value } of affectedInitiators(changes)) {
    // What was stored while this adapter was off has never been checked.
    if (!targetFault(targetOf(value))) items.set(value.name, initiatorOf(value, after));
  }
  return [...items];
}
