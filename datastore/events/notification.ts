import type { Encoding } from '../../yang/codec/decoding.js';
import type { Branch } from '../../yang/data/tree.js';
import type { DataPath } from '../../yang/data/path.js';
import { writeInvocation } from '../../yang/document/write-invocation.js';
import { withdrawn } from '../tree/named-child.js';
import { reportedBranch } from '../tree/protocol-data.js';
import type { NotificationSchema, Schema } from '../../yang/schema/schema.js';
import { NOTIFICATION_NAMESPACE } from '../../yang/xml/namespaces.js';

export type { Encoding };

export const SUBSCRIBED_NOTIFICATIONS = 'ietf-subscribed-notifications';
export const YANG_PUSH = 'ietf-yang-push';

export interface Notification {
  /** Milliseconds since 1970. */
  readonly time: number;
  /** Ends at the notification, whose content is `body`. */
  readonly path: DataPath;
  readonly body: Branch;
}

export const dateAndTime = (time: number): string => new Date(time).toISOString();

/** `name` is `module:name`. Undefined if it is not supported, and so must not be sent. */
export const findNotification = (schema: Schema, name: string): NotificationSchema | undefined =>
  schema.root.notifications.find((it) => `${it.module.name}:${it.name}` === name);

export function notificationNode(schema: Schema, name: string): NotificationSchema {
  const node = findNotification(schema, name);
  if (!node) throw withdrawn(name);
  return node;
}

/** A top-level notification that happens now, from its RFC 7951 object. */
export function notificationOf(schema: Schema, name: string, object: object = {}): Notification {
  const node = notificationNode(schema, name);
  return { time: Date.now(), path: [{ node }], body: reportedBranch(schema, node, object) };
}

/** With the envelope of RFC 5277 4, or for JSON that of RFC 8040 6.4. */
export function* writeNotification(
  schema: Schema,
  notification: Notification,
  encoding: Encoding,
): Generator<string, void> {
  const time = dateAndTime(notification.time);
  const pieces = writeInvocation(schema, notification, { encoding });
  const first = pieces.next().value ?? '';
  // In JSON the event comes as an object of its own, whose member joins the time.
  let held =
    encoding === 'xml'
      ? `<notification xmlns="${NOTIFICATION_NAMESPACE}"><eventTime>${time}</eventTime>${first}`
      : `{"ietf-restconf:notification":{"eventTime":"${time}",${first.slice(1)}`;
  for (const piece of pieces) {
    yield held;
    held = piece;
  }
  yield held + (encoding === 'xml' ? '</notification>' : '}');
}
