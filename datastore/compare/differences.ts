// What differs between two readings, among the nodes that a filter selects in either.
import { type DataPath, entryKeyOf, findAt } from '../../yang/data/path.js';
import { AnyContent, Branch, type Instance } from '../../yang/data/tree.js';
import { type Change, diff } from '../../yang/edit/diff.js';
import type { Work } from '../../yang/work.js';
import { canBeThinned, changedPart } from '../events/changed-part.js';
import type { FilterPlan, Selector } from '../filters/filter.js';
import { keysOnly } from '../filters/path.js';
import { isNonPresence } from '../filters/reshape.js';
import type { Reader, Reading } from '../read/reader.js';
import type { ReadRequest } from '../read/request.js';

export type Pair<T> = readonly [source: T, target: T];

export interface Side {
  readonly request: ReadRequest;
  readonly reading: Reading;
}

/** The rules and the filter run only on the entries that the two do not share. */
export function* differencesOf(
  reader: Reader,
  [source, target]: Pair<Side>,
  plan: FilterPlan,
): Work<Iterable<Change>> {
  const whole = [source.reading.tree, target.reading.tree] as const;
  const [was, is] =
    plan.isLocal && canBeThinned(whole[0].schema)
      ? yield* changedPart(...whole, plan.demand)
      : whole;
  function* present(overrides: Partial<ReadRequest>): Work<Pair<Branch>> {
    const one = ({ reading, request }: Side, tree: Branch) =>
      reader.present({ ...reading, tree }, { ...request, ...overrides }, plan);
    return [yield* one(source, was), yield* one(target, is)];
  }
  const readable = yield* present({ filter: undefined, path: [] });
  const selected = source.request.filter ? yield* present({}) : readable;
  return reconciled(diff(...selected), { whole, readable, demand: plan.demand });
}

interface Context {
  readonly whole: Pair<Branch>;
  readonly readable: Pair<Branch>;
  readonly demand: readonly Selector[];
}

/** A node that both sides have, but the filter selects in only one, neither comes nor goes. */
function* reconciled(changes: Iterable<Change>, context: Context): Generator<Change, void> {
  for (const change of changes) {
    const { kind, path } = change;
    const [was, is] = kind === 'create' || kind === 'delete' ? instancesAt(path, context) : [];
    const selected = change.before ?? change.after;
    if (was === undefined || is === undefined) yield change;
    else if (!(selected instanceof Branch)) {
      const isSame = was instanceof AnyContent ? was.equals(is as AnyContent) : was === is;
      if (!isSame) yield { kind: 'update', path, before: was, after: is };
    } else if (selectsWhole(context.demand, path)) yield* diff(was as Branch, is as Branch, path);
    else {
      const bare = keysOnly(selected);
      const parts = kind === 'create' ? diff(bare, selected, path) : diff(selected, bare, path);
      yield* reconciled(parts, context);
    }
  }
}

function instancesAt(path: DataPath, { whole, readable }: Context): (Instance | undefined)[] {
  return readable.map((root, side) => {
    // It may have held nothing but what the two share.
    const original = findAt(whole[side] as Branch, path);
    const isThinnedOut = original instanceof Branch && isNonPresence(original.schema);
    const found = findAt(root, path) as Instance | undefined;
    return found === undefined && isThinnedOut ? new Branch(original.schema) : found;
  });
}

function selectsWhole(selectors: readonly Selector[], [step, ...rest]: DataPath): boolean {
  return selectors.some(({ node, entry, children }) => {
    if (node !== step?.node || (entry && entry.key !== entryKeyOf(step))) return false;
    return !children || selectsWhole(children, rest);
  });
}
