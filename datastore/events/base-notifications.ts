// The contents of the notifications of RFC 6470.
import { type DataPath, formatPath, type PathStep } from '../../yang/data/path.js';
import { Branch, type Instance } from '../../yang/data/tree.js';
import { type AnnotationChange, type Change, diffWithAnnotations } from '../../yang/edit/diff.js';
import type { Rights } from '../access/rights.js';
import { childrenOf } from '../access/writes.js';
import type { ConfirmEvent, DatastoreChange } from '../commit/commit.js';
import { hasContent, isNonPresence } from '../filters/reshape.js';
import type { Session } from '../session.js';
import { textOf } from '../../yang/types/value.js';

/** A larger change is told by its top-level nodes. */
const MOST_EDITS = 100;
const BYTES_PER_STEP = 80;

const OPERATIONS = {
  annotate: 'merge',
  create: 'create',
  delete: 'delete',
  update: 'replace',
  move: 'merge',
} as const;

interface EditRecord<Path = DataPath> {
  readonly path: Path;
  readonly operation: string;
  /** A user who may read any of these nodes can tell that the edit was made. */
  readonly witnesses: readonly Path[];
}

/** What is kept of a commit. It keeps no tree alive. */
export interface ConfigChange<Path = DataPath> {
  readonly author: object;
  readonly datastore: string;
  readonly edits: readonly EditRecord<Path>[];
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

export function configChange(change: DatastoreChange): ConfigChange {
  const { datastore, session } = change;
  const author = session.protocol === 'system' ? { server: [null] } : sessionParameters(session);
  return { author, datastore, edits: editsOf(change) };
}

/** Each subscriber hears only of the nodes that they may read, if any. */
export function configChangeFor({ author, datastore, edits }: ConfigChange, rights: Rights) {
  const edit = edits
    .filter(({ witnesses }) => witnesses.some((path) => rights.mayRead(path)))
    .map(({ path, operation }) => ({ target: targetOf(path), operation }));
  return edit.length > 0 ? { 'changed-by': author, datastore, edit } : undefined;
}

export function bytesOfChange({ edits }: ConfigChange): number {
  const steps = edits.flatMap(({ path, witnesses }) => [path, ...witnesses]).flat();
  return steps.reduce((sum, step) => sum + bytesOf(step), 0);
}

/** A key stays in memory with the event, though its entry may be long gone. */
const bytesOf = ({ keys = [] }: PathStep) =>
  keys.reduce<number>((sum, key) => sum + 2 * textOf(key).length, BYTES_PER_STEP);

function editsOf({ before, after }: DatastoreChange): EditRecord[] {
  const changes: (Change | AnnotationChange)[] = [];
  for (const change of diffWithAnnotations(before, after)) {
    if (changes.push(change) <= MOST_EDITS) continue;
    const empty = new Branch(before.schema);
    return before.schema.dataChildren
      .filter((node) => before.get(node) !== after.get(node))
      .map((node) =>
        recordOf(
          [{ node }],
          after.get(node) === undefined ? 'delete' : 'merge',
          diffWithAnnotations(
            empty.with(node, before.get(node)),
            empty.with(node, after.get(node)),
          ),
        ),
      );
  }
  return changes.map((change) => recordOf(change.path, OPERATIONS[change.kind], [change]));
}

function recordOf(
  path: DataPath,
  operation: string,
  changes: Iterable<Change | AnnotationChange>,
): EditRecord {
  const witnesses: DataPath[] = [];
  for (const change of changes) {
    for (const witness of witnessesOf(change.path, change.after ?? change.before ?? null)) {
      if (witnesses.push(witness) > MOST_EDITS) return { path, operation, witnesses: [path] };
    }
  }
  return { path, operation, witnesses };
}

/** A non-presence container shows only through its children. */
function* witnessesOf(path: DataPath, data: Instance): Generator<DataPath> {
  if (data instanceof Branch && isNonPresence(data.schema) && hasContent(data.schema, data.slots)) {
    for (const [step, child] of childrenOf(data)) yield* witnessesOf([...path, step], child);
  } else yield path;
}

/** An instance-identifier cannot name a whole list. */
function targetOf(path: DataPath): string | undefined {
  const isWhole = path.some(({ node, keys }) => node.kind.endsWith('list') && !keys);
  return isWhole ? undefined : formatPath(path);
}
