// 3.3.
import { status } from '@grpc/grpc-js';
import { inSlices } from '../../datastore/pacing/slices.js';
import { Branch } from '../../yang/data/tree.js';
import type { DataSchema } from '../../yang/schema/schema.js';
import type { Work } from '../../yang/work.js';
import type { Call } from './call.js';
import { GnmiError } from './errors.js';
import { changedLeaves, instancesOf } from './instances.js';
import { extensionOf, type Notification, type Path, type Requests } from './messages.js';
import { bytesOf, NotificationWriter } from './notifications.js';
import { type PathSelection, selectionOf, type SelectionOptions } from './selection.js';
import { branchValue } from './values.js';

/** An update's objects, and what the encoder makes of them, for each byte on the wire. */
const BYTES_IN_MEMORY = 12;

export async function get(call: Call, request: Requests['GetRequest']) {
  const { services, session, admission: meter } = call;
  const { schema, reader } = services;
  const depth = extensionOf(request, 'depth')?.level;
  const options = { schema, reader, meter, request, type: request.type, depth };
  const selections = (request.path ?? [{}]).map((path) => selectionOf(options, path));
  const notification: Notification[] = [];
  for (const [index, selection] of selections.entries()) {
    const writer = new NotificationWriter(schema, selection, request);
    const reply = writer.empty(Date.now());
    const tree = await reader.read(session, { ...selection.request, meter });
    await inSlices(fill(reply, tree, selection, writer, call));
    // What the user may not read does not exist.
    if (
      reply.update.length === 0 &&
      !(await exists(call, { ...options, depth: 0 }, request.path?.[index]))
    ) {
      throw new GnmiError(status.NOT_FOUND, `There is no data at ${selection.path.text}.`);
    }
    notification.push(reply);
  }
  return { notification };
}

/** A node may have no leaf to show: within the depth, or at all. */
async function exists({ session, admission }: Call, options: SelectionOptions, written?: Path) {
  const { reader, request, path } = selectionOf(options, written);
  const tree = await reader.read(session, { ...request, meter: admission });
  return path.patterns.some(
    (pattern) => instancesOf(tree, pattern).next().value?.data instanceof Branch,
  );
}

/** In JSON an update for each node that the path names, and with scalars one for each leaf. */
function* fill(
  reply: Notification,
  tree: Branch,
  selection: PathSelection,
  writer: NotificationWriter,
  { services: { schema }, admission }: Call,
): Work<void> {
  const sources =
    writer.encoding === 'PROTO'
      ? [changedLeaves(undefined, tree, selection)]
      : selection.path.patterns.map((pattern) => instancesOf(tree, pattern));
  for (const source of sources) {
    for (const found of source) {
      const { path, data } = found;
      if (data instanceof Branch) {
        const update = { path: writer.pathOf(path) };
        admission.charge(BYTES_IN_MEMORY * bytesOf(update));
        reply.update.push({
          ...update,
          val: yield* branchValue(schema, data, writer.encoding, admission),
        });
      } else if (!(selection.stateOnly && (path.at(-1)?.node as DataSchema).config)) {
        const update = writer.updateOf(found);
        admission.charge(BYTES_IN_MEMORY * bytesOf(update));
        reply.update.push(update);
      }
      yield;
    }
  }
}
