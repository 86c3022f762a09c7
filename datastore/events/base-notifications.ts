// The contents of the notifications of RFC 6470.
import { type DataPath, formatPath } from '../../yang/data/path.js';
import { diff } from '../../yang/edit/diff.js';
import type { Rights } from '../access/rights.js';
import type { ConfirmEvent, DatastoreChange } from '../commit/commit.js';
import type { Session } from '../session.js';

/** A larger change is told by its top-level nodes. */
const MOST_EDITS = 100;

const OPERATIONS = {
  create: 'create',
  delete: 'delete',
  update: 'replace',
  move: 'merge',
} as const;

interface EditRecord {
  readonly path: DataPath;
  readonly operation: string;
}

export function sessionParameters({ user, id, sourceHost }: Session) {
  return { username: user, 'session-id': id, 'source-host': sourceHost };
}

export function confirmedCommit({ kind, session, timeoutSeconds }: ConfirmEvent) {
  return {
    ...(kind !== 'timeout' && sessionParameters(session)),
    'confirm-event': kind,
    timeout: kind === 'start' || kind === 'extend' ? timeoutSeconds : undefined,
  };
}

/** Each subscriber hears only of the nodes that they may read. It keeps no tree alive. */
export function configChange(change: DatastoreChange): (rights: Rights) => object {
  const { datastore, session } = change;
  const edits = editsOf(change);
  return (rights) => ({
    'changed-by': session.protocol === 'system' ? { server: [null] } : sessionParameters(session),
    datastore,
    edit: edits
      .filter(({ path }) => rights.mayRead(path))
      .map(({ path, operation }) => ({ target: targetOf(path), operation })),
  });
}

function editsOf({ before, after }: DatastoreChange): EditRecord[] {
  const edits: EditRecord[] = [];
  for (const { kind, path } of diff(before, after)) {
    if (edits.push({ path, operation: OPERATIONS[kind] }) <= MOST_EDITS) continue;
    return before.schema.dataChildren
      .filter((node) => before.get(node) !== after.get(node))
      .map((node) => ({
        path: [{ node }],
        operation: after.get(node) === undefined ? 'delete' : 'merge',
      }));
  }
  return edits;
}

/** An instance-identifier cannot name a whole list. */
function targetOf(path: DataPath): string | undefined {
  const isWhole = path.some(({ node, keys }) => node.kind.endsWith('list') && !keys);
  return isWhole ? undefined : formatPath(path);
}
