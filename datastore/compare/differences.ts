// What differs between two readings, among the nodes that a filter selects in either.
import { type DataPath, entryKeyOf, findAt } from '../../yang/data/path.js';
import { AnyContent, Branch, type Instance } from '../../yang/data/tree.js';
import { type AnnotationChange, type Change, diffWithAnnotations } from '../../yang/edit/diff.js';
import type { Work } from '../../yang/work.js';
import { canBeThinned, changedPart } from '../events/changed-part.js';
import type { FilterPlan, Selector } from '../filters/filter.js';
import { keysOnly } from '../filters/path.js';
import type { Reader, Reading } from '../read/reader.js';
import type { ReadRequest } from '../read/request.js';

export type Pair<T> = readonly [source: T, target: T];

export type Difference = Change | AnnotationChange;

export interface Side {
  readonly request: ReadRequest;
  readonly reading: Reading;
}

/** The rules and the filter run only on the entries that the two do not share. */
export function* differencesOf(
  reader: Reader,
  [source, target]: Pair<Side>,
  plan: FilterPlan,
): Work<Iterable<Difference>> {
  const whole = [source.reading.tree, target.reading.tree] as const;
  const canThin = plan.isLocal && canBeThinned(whole[0].schema) && !whole.some(hasOuterAnnotations);
  const [was, is] = canThin ? yield* changedPart(...whole, plan.demand) : whole;
  function* present(overrides: Partial<ReadRequest>): Work<Pair<Branch>> {
    const one = ({ reading, request }: Side, tree: Branch) =>
      reader.present({ ...reading, tree }, { ...request, ...overrides }, plan);
    return [yield* one(source, was), yield* one(target, is)];
  }
  const readable = yield* present({ filter: undefined, path: [] });
  const selected = source.request.filter ? yield* present({}) : readable;
  const context = { readable, demand: plan.demand };
  return replacingWhatLosesAnnotations(
    reconciled(diffWithAnnotations(...selected), context),
    context,
  );
}

/** Only `replace` takes an annotation off a container or an entry, and that needs all its content. */
function* replacingWhatLosesAnnotations(
  changes: Iterable<Difference>,
  context: Context,
): Iterable<Difference> {
  for (const change of changes) {
    const { kind, path, oldAnnotations = new Map<string, unknown>(), annotations } = change;
    const losesOne = [...oldAnnotations.keys()].some((name) => !annotations?.has(name));
    if (kind === 'annotate' && change.after instanceof Branch && losesOne) {
      const [before, after] = instancesAt(path, context);
      yield { kind: 'update', path, before, after };
    } else yield change;
  }
}

/** Thinning keeps only those that are in list entries. */
const hasOuterAnnotations = ({ annotations, slots }: Branch): boolean =>
  annotations !== undefined ||
  slots.some((child) => child instanceof Branch && hasOuterAnnotations(child));

interface Context {
  readonly readable: Pair<Branch>;
  readonly demand: readonly Selector[];
}

/** A node that both sides have, but the filter selects in only one, neither comes nor goes. */
function* reconciled(changes: Iterable<Difference>, context: Context): Iterable<Difference> {
  for (const change of changes) {
    const { kind, path } = change;
    const [was, is] = kind === 'create' || kind === 'delete' ? instancesAt(path, context) : [];
    const selected = change.before ?? change.after;
    if (was === undefined || is === undefined) yield change;
    else if (!(selected instanceof Branch)) {
      const isSame = was instanceof AnyContent ? was.equals(is as AnyContent) : was === is;
      if (!isSame) yield { kind: 'update', path, before: was, after: is };
    } else if (selectsWhole(context.demand, path)) {
      yield* diffWithAnnotations(was as Branch, is as Branch, path);
    } else {
      const bare = keysOnly(selected);
      const [before, after] = kind === 'create' ? [bare, selected] : [selected, bare];
      yield* reconciled(diffWithAnnotations(before, after, path), context);
    }
  }
}

/** A non-presence container is there whenever its parent is, though it was thinned or filtered out. */
function instancesAt(path: DataPath, { readable }: Context): (Instance | undefined)[] {
  const node = path.at(-1)?.node;
  const absent = node?.kind === 'container' && !node.presence ? new Branch(node) : undefined;
  return readable.map((root) => {
    const found = findAt(root, path) as Instance | undefined;
    return found === undefined ? absent : found;
  });
}

function selectsWhole(selectors: readonly Selector[], [step, ...rest]: DataPath): boolean {
  return selectors.some(({ node, entry, children }) => {
    if (node !== step?.node || (entry && entry.key !== entryKeyOf(step))) return false;
    return !children || selectsWhole(children, rest);
  });
}
