// The state of the dynamic subscriptions (RFC 8639 2.8).
import type { Branch } from '../../yang/data/branch.js';
import { type Entries, EntriesBuilder } from '../../yang/data/entries.js';
import { branchFromObject } from '../../yang/json/objects.js';
import type { ContainerSchema, ListSchema } from '../../yang/schema/nodes.js';
import type { Schema } from '../../yang/schema/schema.js';
import { childNamed } from '../named-child.js';
import type { Channel } from './channel.js';
import type { Terms } from './terms.js';

export interface Dynamic {
  readonly channel: Channel;
  /** Its entry in the list, which is also where its terms are kept as they were written. */
  record: Branch;
  terms: Terms;
}

export function subscriptionList(
  schema: Schema,
  list: ListSchema,
  subscriptions: Iterable<Dynamic>,
): Entries<Branch> {
  const receivers = childNamed(list, 'receivers') as ContainerSchema;
  const builder = new EntriesBuilder<Branch>(list);
  for (const { channel, record } of subscriptions) {
    const { protocol, id, user } = channel.session;
    const receiver = {
      name: protocol === 'netconf' ? `${user} (NETCONF session ${id})` : `${user} (RESTCONF)`,
      'sent-event-records': String(channel.sent),
      'excluded-event-records': String(channel.excluded),
      state: channel.state,
    };
    const content = branchFromObject(schema, receivers, { receiver: [receiver] });
    builder.add(record.with(receivers, content));
  }
  return builder.build();
}
