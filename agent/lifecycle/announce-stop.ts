import { setImmediate as nextTurn } from 'node:timers/promises';
import { findNotification } from '../../datastore/events/notification.js';
import { Branch } from '../../yang/data/tree.js';
import type { DatastoreServices } from '../serving/services.js';

/** So that a subscriber can tell a planned stop from a failure. One that lags is not waited for. */
export async function announceStop({ schema, events, subscriptions }: DatastoreServices) {
  const node = findNotification(schema, 'yangway-agent:stopping');
  if (node) events.publish([{ node }], new Branch(node));
  await nextTurn();
  subscriptions.withdrawAll();
  await nextTurn();
}
