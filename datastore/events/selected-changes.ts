// RFC 8641 3.3: what differs between two readings, as one subscriber sees them.
import { Branch, type Instance } from '../../yang/data/tree.js';
import { type DataPath, findAt, formatPath } from '../../yang/data/path.js';
import { type Change, diff } from '../../yang/edit/diff.js';
import type { Work } from '../../yang/work.js';
import type { FilterPlan } from '../filters/filter.js';
import { isNonPresence } from '../filters/reshape.js';
import type { Reader, Reading } from '../read/reader.js';
import type { ReadRequest } from '../read/request.js';
import { canBeThinned, changedPart } from './changed-part.js';

export interface Selection {
  readonly reader: Reader;
  readonly request: ReadRequest;
  readonly plan: FilterPlan;
}

export interface Comparison {
  readonly changes: Change[];
  /** The newer selection: at least all that is not the same object in both readings. */
  readonly after: Branch;
}

const canThin = ({ plan }: Selection, older: Reading, newer: Reading) =>
  plan.isLocal && older.rights === newer.rights && canBeThinned(newer.tree.schema);

/** What is selected in both. Unless `whole`, they may lack what they have in common. */
export function* presentedPair(
  selection: Selection,
  older: Reading | undefined,
  newer: Reading,
  whole = false,
): Work<[before: Branch, after: Branch]> {
  const { reader, request, plan } = selection;
  if (!older) return [new Branch(newer.tree.schema), yield* reader.present(newer, request, plan)];
  const [was, is] =
    !whole && canThin(selection, older, newer)
      ? yield* changedPart(older.tree, newer.tree, plan.demand)
      : [older.tree, newer.tree];
  const before = yield* reader.present({ ...older, tree: was }, request, plan);
  return [before, yield* reader.present({ ...newer, tree: is }, request, plan)];
}

export function* selectedChanges(
  selection: Selection,
  older: Reading,
  newer: Reading,
): Work<Comparison> {
  const isThinned = canThin(selection, older, newer);
  const [before, after] = yield* presentedPair(selection, older, newer);
  const remains = (path: DataPath) =>
    isThinned && findAt(older.tree, path) !== undefined && findAt(newer.tree, path) !== undefined;
  const changes: Change[] = [];
  const replaced = new Set<string>();
  for (const change of openingContainers(diff(before, after), remains)) {
    const keyless = change.path.findIndex(({ position }) => position !== undefined);
    if (keyless < 0) changes.push(change);
    else {
      const path = change.path.slice(0, keyless);
      if (!replaced.has(formatPath(path))) changes.push(replacement(after, path));
      replaced.add(formatPath(path));
    }
    yield;
  }
  // A parent that is replaced whole makes the other changes in it needless.
  const isInReplaced = ({ path }: Change) => ancestorsOf(path).some((it) => replaced.has(it));
  return {
    changes: replaced.size > 0 ? changes.filter((it) => !isInReplaced(it)) : changes,
    after,
  };
}

function replacement(root: Branch, path: DataPath): Change {
  const after = findAt(root, path) as Instance | undefined;
  return { kind: after === undefined ? 'delete' : 'update', path, after };
}

const ancestorsOf = (path: DataPath) => path.map((_, depth) => formatPath(path.slice(0, depth)));

/** A container that seems to come or go, but `remains`, is told by its children. */
function* openingContainers(
  changes: Iterable<Change>,
  remains: (path: DataPath) => boolean,
): Generator<Change> {
  for (const change of changes) {
    const { path, before, after } = change;
    const container = before ?? after;
    if (container instanceof Branch && isNonPresence(container.schema) && remains(path)) {
      const empty = new Branch(container.schema);
      const inner = diff((before ?? empty) as Branch, (after ?? empty) as Branch, path);
      yield* openingContainers(inner, remains);
    } else yield change;
  }
}

/** Beyond this many nodes, changes that cancel out within one dampening period are not told. */
const MOST_CHURN = 10_000;

/** The last change of each node during a dampening period (3.3, step 4). */
export class Churn {
  private readonly last = new Map<string, Change>();
  private isFull = false;

  note(changes: readonly Change[]): void {
    this.isFull ||= this.last.size + changes.length > MOST_CHURN;
    if (this.isFull) return this.last.clear();
    for (const change of changes) {
      if (change.kind !== 'move') this.last.set(formatPath(change.path), change);
    }
  }

  /** Edits that change nothing after `net`, for the nodes that it does not mention. */
  cancelledOut({ changes: net, after }: Comparison): Change[] {
    if (this.last.size === 0) return [];
    const told = new Set(net.map(({ path }) => formatPath(path)));
    return [...this.last].flatMap(([name, change]): Change[] => {
      const { kind, path } = change;
      const isCovered = ancestorsOf(path).some((it) => told.has(it) || this.last.has(it));
      // Other children may be in a container that came or went only as far as the filter saw.
      const node = path.at(-1)?.node;
      if (told.has(name) || isCovered || !node || isNonPresence(node)) return [];
      if (kind === 'delete') return [change];
      const now = change.after instanceof Branch ? findAt(after, path) : change.after;
      // An insertion would move the entry.
      const keepsPlace = 'orderedByUser' in node && node.orderedByUser;
      return now === undefined
        ? []
        : [{ kind: keepsPlace ? 'update' : kind, path, after: now as Instance }];
    });
  }
}
