import { expect } from 'vitest';
import type { Receiver } from '../../datastore/events/subscription.js';
import type { Session } from '../../datastore/session.js';
import { Branch } from '../../yang/data/tree.js';
import { decodeYangPatch } from '../../yang/document/yang-patch.js';
import { applyEdits } from '../../yang/edit/apply.js';
import { branchFromObject, branchToObject } from '../../yang/json/objects.js';
import type { OperationSchema, Schema } from '../../yang/schema/schema.js';
import { ADMIN, type TestServices } from './services.js';

export const SN = 'ietf-subscribed-notifications';
export const YP = 'ietf-yang-push';

/** RESTCONF, since NETCONF has no JSON. */
export const overRestconf = (session: Session): Session => ({
  ...session,
  id: 0,
  protocol: 'restconf',
});

/** Collects notifications, and can stop reading. */
export class Subscriber implements Receiver {
  readonly texts: string[] = [];
  cause: string | undefined;
  private taken = 0;
  private gate: Promise<void> | undefined;
  private wake = () => {};

  async send(text: Iterable<string>) {
    await this.gate;
    this.texts.push([...text].join(''));
    this.wake();
  }

  ended(cause: string) {
    this.cause = cause;
  }

  /** Returns what makes it read again. */
  stall(): () => void {
    let open = () => {};
    this.gate = new Promise((resolve) => (open = resolve));
    return open;
  }

  /** The name of the next notification in JSON, without its module, and its content. */
  async next() {
    while (this.taken === this.texts.length) await new Promise<void>((wake) => (this.wake = wake));
    const { eventTime, ...event } = JSON.parse(this.texts[this.taken++]!)[
      'ietf-restconf:notification'
    ];
    expect(Date.parse(eventTime)).not.toBeNaN();
    const [[name, body]] = Object.entries<ReturnType<typeof JSON.parse>>(event);
    return { name: name.split(':')[1], body, time: Date.parse(eventTime) };
  }

  async expect(name: string) {
    const next = await this.next();
    expect(next.name).toBe(name);
    return next.body;
  }

  /** The edits of the next notification, without their ids. */
  async edits() {
    const { edit } = (await this.expect('push-change-update'))['datastore-changes']['yang-patch'];
    return edit.map((each: object) => ({ ...each, 'edit-id': undefined }));
  }
}

export function inputOf({ schema, path }: TestServices, rpc: string, object: object) {
  return branchFromObject(schema, (path(rpc)[0]!.node as OperationSchema).input, object);
}

export function establish(services: TestServices, terms: object, session = overRestconf(ADMIN)) {
  const input = inputOf(services, `${SN}:establish-subscription`, terms);
  const { subscription, output } = services.subscriptions.establish(session, input, {
    encoding: 'json',
  });
  const subscriber = new Subscriber();
  subscription.start(subscriber);
  return Object.assign(subscriber, {
    id: subscription.id,
    output: branchToObject(output),
    session,
  });
}

export const pushTerms = (datastore: string, xpath: string | undefined, trigger: object) => ({
  [`${YP}:datastore`]: `ietf-datastores:${datastore}`,
  [`${YP}:datastore-xpath-filter`]: xpath,
  ...Object.fromEntries(Object.entries(trigger).map(([name, value]) => [`${YP}:${name}`, value])),
});

/** What a subscriber makes of push updates, strictly: each edit must fit the data that it has. */
export class Mirror {
  root: Branch;

  constructor(private readonly schema: Schema) {
    this.root = new Branch(schema.root);
  }

  apply({ name, body }: { name: string; body: Record<string, Record<string, object>> }): void {
    const { schema } = this;
    if (name === 'push-update') {
      this.root = branchFromObject(schema, schema.root, body['datastore-contents']);
    } else if (name === 'push-change-update') {
      const text = JSON.stringify({
        'ietf-yang-patch:yang-patch': body['datastore-changes']!['yang-patch'],
      });
      this.root = applyEdits(
        this.root,
        decodeYangPatch(schema, [], text, { encoding: 'json' }).edits,
      );
    }
  }

  get data() {
    return branchToObject(this.root);
  }
}
