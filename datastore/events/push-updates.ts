// The two notifications of RFC 8641 3.7.
import { AnyContent, type Branch } from '../../yang/data/tree.js';
import { patchTargetOf } from '../../yang/document/api-path.js';
import { parentOf } from '../../yang/document/resource.js';
import type { Change } from '../../yang/edit/diff.js';
import { reportedBranch } from '../tree/protocol-data.js';
import type { BranchSchema, ListSchema, Schema } from '../../yang/schema/schema.js';
import type { Work } from '../../yang/work.js';
import { EntryList } from '../filters/derived-entries.js';
import { childNamed, valueIn, withChild } from '../tree/named-child.js';
import { type Notification, notificationOf, YANG_PUSH } from './notification.js';

const asContent = (tree: Branch) => new AnyContent({ encoding: 'tree', tree });

/** Without `contents`, it says that the data could not be read (3.11.1). */
export function pushUpdate(schema: Schema, id: number, contents: Branch | undefined): Notification {
  const fields = { id, 'incomplete-update': contents ? undefined : [null] };
  const { body, ...rest } = notificationOf(schema, `${YANG_PUSH}:push-update`, fields);
  return { ...rest, body: withChild(body, 'datastore-contents', contents && asContent(contents)) };
}

/** 3.5.2. These are also the values of `excluded-change`. */
export function operationOf({ kind, path }: Change): string {
  if (kind === 'update') return 'replace';
  const node = path.at(-1)?.node;
  return kind === 'create' && node && 'orderedByUser' in node && node.orderedByUser
    ? 'insert'
    : kind;
}

/** Without `changes`, it says that the data could not be read. */
export function* pushChangeUpdate(
  schema: Schema,
  id: number,
  patchId: number,
  changes: readonly Change[] | undefined,
): Work<Notification> {
  const { body, ...rest } = notificationOf(schema, `${YANG_PUSH}:push-change-update`, {
    id,
    'datastore-changes': { 'yang-patch': { 'patch-id': String(patchId) } },
    'incomplete-update': changes ? undefined : [null],
  });
  const holder = valueIn<Branch>(body, 'datastore-changes') as Branch;
  const patch = valueIn<Branch>(holder, 'yang-patch') as Branch;
  const list = childNamed(patch.schema, 'edit') as ListSchema;
  const edits = new EntryList<Branch>(list);
  for (const change of changes ?? []) {
    const editId = `edit${edits.size + 1}`;
    edits.add(editId, editOf(schema, list, editId, change));
    yield;
  }
  const filled = withChild(holder, 'yang-patch', patch.with(list, edits.unlessEmpty));
  return { ...rest, body: withChild(body, 'datastore-changes', filled) };
}

function editOf(schema: Schema, list: BranchSchema, editId: string, change: Change): Branch {
  const { kind, path, after, placement, annotations } = change;
  const step = path.at(-1);
  const edit = reportedBranch(schema, list, {
    'edit-id': editId,
    operation: operationOf(change),
    ...patchTargetOf(path, placement),
  });
  if (kind === 'delete' || kind === 'move' || after === undefined) return edit;
  return withChild(
    edit,
    'value',
    asContent(step ? parentOf(step, after, annotations) : (after as Branch)),
  );
}
