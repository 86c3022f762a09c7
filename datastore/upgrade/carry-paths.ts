// Paths that the configuration holds as values follow the nodes that a migration moves.
import { NACM_MODULE } from '../access/rules.js';
import {
  type Document,
  formatNames,
  instancesOf,
  isObject,
  mapped,
  type NodeName,
  sameName,
  startsWith,
} from './document.js';
import { readPath, type TextStep, writePath } from './path-text.js';
import type { NodePath, Step } from './steps.js';

type Move = Extract<Step, { kind: 'move' }>;

export function carriedPath(text: string, steps: readonly Step[]): string {
  const path = readPath(text);
  if (!path) return text;
  const carried = writePath(steps.reduce(carry, path));
  return carried === writePath(path) ? text : carried;
}

function carry(path: readonly TextStep[], step: Step): readonly TextStep[] {
  const { name } = step.path.at(-1) as NodeName;
  const parent = step.path.slice(0, -1);
  if (step.kind === 'move' && startsWith(path, step.path)) path = moved(path, step);
  else if (step.kind === 'map' && startsWith(path, step.path)) {
    path = withPredicates(path, parent.length, undefined, (each) => mapLiteral(each, step.values));
  }
  if (parent.length === 0 || !startsWith(path, parent)) return path;

  // The step may concern a key of an entry that the path names.
  return withPredicates(path, parent.length - 1, name, (predicate) => {
    if (step.kind === 'map') return mapLiteral(predicate, step.values);
    const isRename =
      step.kind === 'move' && step.to.length === step.path.length && startsWith(step.to, parent);
    return isRename ? { ...predicate, key: step.to.at(-1) } : predicate;
  });
}

type Predicate = NonNullable<TextStep['predicates']>[number];

function withPredicates(
  path: readonly TextStep[],
  depth: number,
  key: string | undefined,
  change: (predicate: Predicate) => Predicate,
): TextStep[] {
  const step = path[depth] as TextStep;
  const predicates = step.predicates?.map((each) => (each.key?.name === key ? change(each) : each));
  return path.with(depth, { ...step, predicates });
}

function mapLiteral(predicate: Predicate, values: Document): Predicate {
  const value = predicate.literal === undefined ? undefined : mapped(predicate.literal, values);
  const isScalar =
    typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean';
  return isScalar ? { ...predicate, literal: String(value) } : predicate;
}

function moved(path: readonly TextStep[], { path: from, to }: Move): TextStep[] {
  const [node, name] = [path[from.length - 1] as TextStep, to.at(-1) as NodeName];
  let inherits = true;
  const below = path.slice(from.length).map((step) => {
    inherits &&= step.module === node.module;
    return inherits ? { ...step, module: name.module } : step;
  });
  return [
    ...withKeysOf(path.slice(0, from.length - 1), to.slice(0, -1)),
    { ...node, ...name },
    ...below,
  ];
}

/** `names`, with the predicates of `path` as far as the two go together. */
function withKeysOf(path: readonly TextStep[], names: NodePath): TextStep[] {
  let shared = 0;
  while (sameName(path[shared], names[shared])) shared++;
  return [...path.slice(0, shared), ...names.slice(shared)];
}

interface Teller {
  readonly tell: (text: string) => void;
  readonly tellPath: (was: string, is: string) => void;
  /** The steps to come: what is told is where a node ends. */
  readonly later: readonly Step[];
}

/** Keeps each access rule on the nodes that it covered, through the steps of one migration. */
export class RuleCarrier {
  private readonly paths = new Map<string, { was: string; is: string }>();
  private readonly told: string[] = [];

  /** A sentence for each. */
  get changes(): string[] {
    const moved = [...this.paths].filter(([, { was, is }]) => was !== is);
    const paths = moved.map(([rule, { was, is }]) => `${rule} names ${is} in place of ${was}.`);
    return [...this.told, ...paths];
  }

  carry(document: Document, step: Step, later: readonly Step[]): void {
    const { paths, told } = this;
    const nacm = document[`${NACM_MODULE}:nacm`];
    const lists = instancesOf(isObject(nacm) ? nacm['rule-list'] : undefined).filter(isObject);
    for (const list of lists.filter(({ rule }) => rule !== undefined)) {
      list.rule = instancesOf(list.rule)
        .filter(isObject)
        .flatMap((rule) => {
          const subject = `The rule "${String(rule.name)}" of "${String(list.name)}"`;
          return carryRule(rule, step, {
            later,
            tell: (text) => told.push(`${subject} ${text}`),
            tellPath: (was, is) => paths.set(subject, { was, ...paths.get(subject), is }),
          });
        });
    }
  }
}

function carryRule(rule: Document, step: Step, { tell, tellPath, later }: Teller): Document[] {
  const { path: text = '/', 'module-name': module = '*' } = rule;
  const isForData = rule['rpc-name'] === undefined && rule['notification-name'] === undefined;
  const path = isForData && typeof text === 'string' ? readPath(text) : undefined;
  if (!path) return [rule];

  const carried = writePath(carry(path, step));
  if (carried !== writePath(path)) {
    rule.path = carried;
    tellPath(writePath(path), carried);
  }
  if (step.kind !== 'move') return [rule];

  const [was, is] = [step.path.at(-1)?.module, step.to.at(-1)?.module];
  const followsModule = module === was ? { 'module-name': is } : {};
  if (startsWith(path, step.path)) return [{ ...rule, ...followsModule }];
  const covers = (node: NodePath) =>
    startsWith(node, path) && (module === '*' || module === node.at(-1)?.module);
  const target = carriedPath(formatNames(step.to), later);
  if (covers(step.path) === covers(step.to)) return [rule];
  if (covers(step.to)) {
    tell(`covers ${target} now, which has moved into its reach.`);
    return [rule];
  }
  // A rule for some entries would widen to all, which only a denial can afford.
  const keyed = withKeysOf(path, step.to);
  const widens = path.some((each, depth) => each.predicates?.length && each !== keyed[depth]);
  if (widens && rule.action !== 'deny') {
    tell(`no longer covers ${target}, which has left the entries that it names.`);
    return [rule];
  }
  const name = `${String(rule.name)} ${formatNames(step.to)}`;
  tell(`is followed by a copy, "${name}", since that node has moved out of its reach.`);
  return [rule, { ...rule, ...followsModule, name, path: writePath(keyed) }];
}
