// RFC 8639 2.5.
import { dateAndTime } from '../../datastore/events/notification.js';
import { FIRST_DYNAMIC_ID } from '../../datastore/events/subscriptions.js';
import { termsOf } from '../../datastore/events/terms.js';
import { SYSTEM } from '../../datastore/session.js';
import { valueIn } from '../../datastore/tree/named-child.js';
import { reportedBranch } from '../../datastore/tree/protocol-data.js';
import { findNodesAlong } from '../../datastore/tree/schema-path.js';
import { type DataPath, findAt } from '../../yang/data/path.js';
import type { Branch, Entries } from '../../yang/data/tree.js';
import { YangError } from '../../yang/error.js';
import { branchToObject } from '../../yang/json/objects.js';
import type { ListSchema } from '../../yang/schema/schema.js';
import type { AgentServices } from '../serving/services.js';
import { ConfiguredReceiver, isConcluded } from './configured-receiver.js';
import type { Destination, ReceiverTransport } from './transport.js';

const LIST = '/ietf-subscribed-notifications:subscriptions/subscription';

const idOf = (subscription: Branch) => valueIn<number>(subscription, 'id') as number;
const nameOf = (receiver: Branch) => valueIn<string>(receiver, 'name') as string;
const keyOf = ({ subscription, receiver }: Destination) =>
  `${idOf(subscription)} ${nameOf(receiver)}`;

function destinationsOf(subscription: Branch): Destination[] {
  const receivers = valueIn<Entries<Branch>>(valueIn(subscription, 'receivers'), 'receiver');
  return Array.from(receivers ?? [], (receiver) => ({ subscription, receiver }));
}

/** A change in this needs a new connection. */
const wayTo = ({ subscription, receiver }: Destination) =>
  JSON.stringify([
    branchToObject(receiver),
    ['transport', 'encoding', 'source-address'].map((name) => valueIn(subscription, name)),
  ]);

const policyOf = ({ subscription }: Destination) =>
  JSON.stringify(branchToObject(subscription, ({ name }) => name === 'receivers'));

/** Keeps a receiver running for each that is configured, while this agent leads and can call. */
export class ConfiguredSubscriptions {
  private readonly receivers = new Map<string, ConfiguredReceiver>();
  private readonly path: DataPath;
  private isServing = false;

  constructor(
    private readonly services: AgentServices,
    /** By their identities. */
    private readonly transports: Readonly<Record<string, ReceiverTransport>>,
  ) {
    const { schema, datastores, state } = services;
    this.path = findNodesAlong(schema, LIST)?.map((node) => ({ node })) ?? [];
    if (this.path.length === 0) return;
    datastores.addParticipant({
      plan: (before, after) =>
        this.listIn(before) === this.listIn(after)
          ? undefined
          : { check: () => Promise.resolve(this.check(after)) },
    });
    datastores.onChange(({ datastore, before, after }) => {
      if (datastore === 'running' && this.listIn(before) !== this.listIn(after)) this.follow(after);
    });
    state.registerObject(LIST, () => this.states());
    this.offerReset();
  }

  start(): void {
    this.isServing = true;
    this.follow(this.services.datastores.snapshot('running'));
  }

  async stop(): Promise<void> {
    this.isServing = false;
    const stopping = [...this.receivers.values()].map((receiver) => receiver.stop());
    this.receivers.clear();
    await Promise.all(stopping);
  }

  private listIn(running: Branch): Entries<Branch> | undefined {
    return this.path.length > 0 ? (findAt(running, this.path) as Entries<Branch>) : undefined;
  }

  private transportOf(subscription: Branch): ReceiverTransport | undefined {
    return this.transports[valueIn<string>(subscription, 'transport') ?? ''];
  }

  private check(running: Branch): void {
    const subscriptions = [...(this.listIn(running) ?? [])];
    const [top, { node }] = this.path as [DataPath[0], { node: ListSchema }];
    let room = this.services.limits.subscriptions;
    for (const subscription of subscriptions) {
      room -= destinationsOf(subscription).length;
      const message =
        room < 0
          ? 'Its receivers pass the limit "subscriptions".'
          : this.faultOf(subscription, running);
      const path = [top, { node, keys: [idOf(subscription)] }];
      if (message) throw new YangError({ tag: 'invalid-value', message, path });
    }
  }

  private faultOf(subscription: Branch, running: Branch): string | undefined {
    if (idOf(subscription) >= FIRST_DYNAMIC_ID) {
      return `Ids from ${FIRST_DYNAMIC_ID} on are for dynamic subscriptions.`;
    }
    const transport = this.transportOf(subscription);
    if (!transport) return `It needs a "transport": ${Object.keys(this.transports).join(' or ')}.`;
    try {
      termsOf(subscription, SYSTEM, this.services, running);
    } catch (error) {
      if (error instanceof YangError) return error.diagnostics[0].message;
      throw error;
    }
    for (const destination of destinationsOf(subscription)) {
      const fault = transport.faultOf(destination);
      if (fault) return `The receiver "${nameOf(destination.receiver)}" cannot work. ${fault}`;
    }
    return undefined;
  }

  private follow(running: Branch): void {
    if (!this.isServing) return;
    const { services, receivers } = this;
    const destinations = [...(this.listIn(running) ?? [])].flatMap(destinationsOf);
    const wanted = new Map(destinations.map((each) => [keyOf(each), each]));
    for (const [key, receiver] of receivers) {
      const next = wanted.get(key);
      if (!next || wayTo(next) !== wayTo(receiver.destination)) {
        receivers.delete(key);
        void receiver.stop();
      } else if (policyOf(next) !== policyOf(receiver.destination)) receiver.reconfigure(next);
    }
    const changed = () => services.state.changed(LIST);
    for (const [key, destination] of wanted) {
      const transport = this.transportOf(destination.subscription);
      if (!transport || receivers.has(key)) continue;
      receivers.set(key, new ConfiguredReceiver(services, transport, destination, changed));
    }
  }

  private *states() {
    for (const subscription of this.listIn(this.services.datastores.snapshot('running')) ?? []) {
      const all = destinationsOf(subscription).map((destination) => ({
        name: nameOf(destination.receiver),
        running: this.receivers.get(keyOf(destination)),
      }));
      const validity = all.some(({ running }) => running?.isInvalid) ? 'invalid' : 'valid';
      const receiver = all.map(({ name, running }) => ({
        name,
        state: 'disconnected',
        ...running?.state,
      }));
      yield {
        id: idOf(subscription),
        'configured-subscription-state': isConcluded({ subscription }) ? 'concluded' : validity,
        receivers: { receiver },
      };
    }
  }

  private offerReset(): void {
    const { schema, operations, datastores, access } = this.services;
    const action = findNodesAlong(schema, `${LIST}/receivers/receiver/reset`)?.at(-1);
    if (!action || !('output' in action)) return;
    operations.register(action, ({ session, path }) => {
      // It can cost the receiver events, so it is for those who could also change it.
      access.rightsOf(session, datastores.snapshot('running')).checkSomeWrite(path.slice(0, -1));
      datastores.checkLeading();
      const receiver = this.receivers.get(path.flatMap(({ keys = [] }) => keys).join(' '));
      if (!receiver) {
        const message = 'Only the receiver of a configured subscription can be reset.';
        throw new YangError({ tag: 'operation-not-supported', message, path });
      }
      receiver.reset();
      return Promise.resolve(
        reportedBranch(schema, action.output, { time: dateAndTime(Date.now()) }),
      );
    });
  }
}
