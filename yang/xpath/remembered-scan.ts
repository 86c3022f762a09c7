// A `must` such as `not(../range[low <= current()/high and high >= current()/low])` scans the list
// for each of its entries. Where a predicate reads only the entry that it tests and a few values
// from outside, its verdict on an unchanged entry stands, and the next scan tests the changed ones.
import type { EntryKey } from '../data/entry-key.js';
import type { Difference, Entries, RepeatedSchema } from '../data/tree.js';
import type { Step, XPathNode } from './ast.js';
import { textOfNode } from './conversions.js';
import type { Cursor } from './cursor.js';
import { EntryIndex } from './entry-index.js';
import { leafAt } from './lookup.js';
import type { Compiler, Evaluator, Scope } from './scope.js';
import { isContextFree, operandsOf, takesContextNode } from './syntax-facts.js';

const SHORTEST_LIST = 32;
const MOST_KEYS_KEPT = 16;
const LONGEST_QUESTION = 512;

interface Finding {
  readonly keys: readonly EntryKey[];
  /** False if the scan ended at its first match. */
  readonly isComplete: boolean;
}

/** By the tracer's route, which has to have heard of a scan once, and then by the question. */
type Findings = Map<object, Map<string, Finding>>;

interface Inheritance {
  readonly findings: Findings;
  readonly changed: ReadonlySet<EntryKey>;
}

const ownFindings = new WeakMap<Entries, Findings>();
const inheritances = new WeakMap<Entries, Inheritance>();
let scanCount = 0;

const sizeOf = (findings: Findings | undefined) =>
  [...(findings?.values() ?? [])].reduce((sum, { size }) => sum + size, 0);

/** Lets the scans of `after` start from what was found in `before`. */
export function carryScans(before: Entries, after: Entries, differences: readonly Difference[]) {
  const [own, inherited] = [ownFindings.get(before), inheritances.get(before)];
  // A commit that asked few of the questions again leaves the older answers the more useful.
  const isOwn = own && 2 * sizeOf(own) >= sizeOf(inherited?.findings);
  const source = isOwn ? { findings: own, changed: [] } : inherited;
  if (!source || differences.length > after.size / 4) return;
  const changed = new Set([...source.changed, ...differences.map(([key]) => key)]);
  if (changed.size <= after.size / 4) inheritances.set(after, { ...source, changed });
}

/** The parts of a predicate that come from outside the entry, if all others are its plain leaves. */
function inputsOf(
  node: XPathNode,
  list: RepeatedSchema,
  compiler: Compiler,
): XPathNode[] | undefined {
  if (isContextFree(node)) return [node];
  if (node.kind === 'path') {
    const leaf = leafAt(list, node, compiler);
    const leaves = leaf?.kind === 'leaf' ? [leaf] : [];
    return leaf && EntryIndex.of(list, leaves).isSelfContained ? [] : undefined;
  }
  const isCall = node.kind === 'call';
  if (node.kind === 'filter' || node.kind === 'union') return undefined;
  if (isCall && (node.name === 'deref' || takesContextNode(node))) return undefined;
  const parts = operandsOf(node).map((operand) => inputsOf(operand, list, compiler));
  return parts.every((part) => part !== undefined) ? parts.flat() : undefined;
}

/** Gives the entries that pass, or undefined where the caller has to scan. */
export type RememberedScan = (parent: Cursor, scope: Scope) => Cursor[] | undefined;

/** `accepts` tests the step's predicates, none of which counts positions. */
export function planScan(
  list: RepeatedSchema,
  { predicates }: Step,
  compiler: Compiler,
  { accepts, anyOne }: { readonly accepts: Evaluator<boolean>; readonly anyOne: boolean },
): RememberedScan | undefined {
  const parts = predicates.map((predicate) => inputsOf(predicate, list, compiler));
  if (!parts.every((part) => part !== undefined)) return undefined;
  const inputs = parts.flat().map((input) => compiler.value(input));
  const id = scanCount++;

  const passing = (candidates: Iterable<Cursor>, scope: Scope) => {
    const passed: Cursor[] = [];
    for (const entry of candidates) {
      if (accepts(entry, scope) && passed.push(entry) && anyOne) break;
    }
    return passed;
  };

  return (parent, scope) => {
    const { tree } = scope;
    const entries = tree.tracedEntries(parent, list);
    const route = tree.tracer?.routeTo(parent);
    if (!entries || !route || entries.size < SHORTEST_LIST) return undefined;
    const question = questionOf(id, inputs, parent, scope);
    if (question === undefined) return undefined;

    const known = candidatesFor(entries, route, question);
    tree.spend(known?.keys.length ?? 0);
    let found = passing(known?.keys.map((key) => parent.entry(entries, key, 'scan')) ?? [], scope);
    if (found.length === 0 && !known?.isComplete) {
      found = passing(tree.instances(parent, list), scope);
    }
    if (found.length <= MOST_KEYS_KEPT) {
      const keys = found.map(({ key }) => key as EntryKey);
      note(entries, route, question, { keys, isComplete: !anyOne || keys.length === 0 });
    }
    return found;
  };
}

function questionOf(id: number, inputs: Evaluator<unknown>[], at: Cursor, scope: Scope) {
  const values = inputs.map((input) => {
    const value = input(at, scope);
    if (!Array.isArray(value)) return Object.is(value, -0) ? '-0' : String(value);
    const nodes = value as Cursor[];
    const isPlain = nodes.length <= MOST_KEYS_KEPT && nodes.every((it) => it.value !== undefined);
    return isPlain ? nodes.map((node) => textOfNode(node, scope.tree)) : undefined;
  });
  if (values.includes(undefined)) return undefined;
  const question = JSON.stringify([id, ...values]);
  return question.length <= LONGEST_QUESTION ? question : undefined;
}

/** The entries that passed before or have changed since, in their order. */
function candidatesFor(entries: Entries, route: object, question: string): Finding | undefined {
  const own = ownFindings.get(entries)?.get(route)?.get(question);
  const inherited = inheritances.get(entries);
  const earlier = inherited?.findings.get(route)?.get(question);
  if (own || !inherited || !earlier) return own;
  const keys = [...new Set([...earlier.keys, ...inherited.changed])]
    .map((key) => ({ key, index: entries.indexOf(key) }))
    .filter(({ index }) => index >= 0)
    .sort((a, b) => a.index - b.index)
    .map(({ key }) => key);
  return { keys, isComplete: earlier.isComplete };
}

function note(entries: Entries, route: object, question: string, finding: Finding): void {
  let findings = ownFindings.get(entries);
  if (!findings) ownFindings.set(entries, (findings = new Map() as Findings));
  let byQuestion = findings.get(route);
  if (!byQuestion) findings.set(route, (byQuestion = new Map<string, Finding>()));
  // Other data may ask ever new questions of a list that stays the same.
  if (byQuestion.size >= 4 * entries.size) byQuestion.clear();
  byQuestion.set(question, finding);
}
