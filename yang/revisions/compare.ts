// RFC 7950 11, for compiled schemas: groupings, typedefs and submodules may be rearranged at will.
import type { Expression, SchemaNode, YangType } from '../schema/schema.js';
import { type Finding, formal, misleads, narrows, onlyIn, typeFindings } from './compare-types.js';
import { type Facets, type Item, oneLine, type Outline } from './outline.js';

export interface Break extends Finding {
  readonly path: string;
  /** Whether stored configuration can have it or depend on it. */
  readonly isStored: boolean;
  /** The newer one, if it is still there. */
  readonly node?: SchemaNode;
}

export interface CompareOptions {
  /** Of the modules that are only there to be augmented, nothing else is compared. */
  readonly concerns?: (module: string) => boolean;
  /** Whether the older revision lacks this feature, as a node's `if-feature` writes it. */
  readonly isNewFeature?: (expression: string) => boolean;
}

/** Each thing in `after` that the rules for updating a module do not allow. */
export function breaksBetween(
  before: Outline,
  after: Outline,
  options: CompareOptions = {},
): Break[] {
  const comparison = new Comparison(options);
  return Object.entries(before).flatMap(([name, item]) => [
    ...comparison.of(name, name, item, after[name]),
  ]);
}

class Comparison {
  constructor(private readonly options: CompareOptions) {}

  *of(
    path: string,
    module: string,
    before: Item,
    after: Item | undefined,
    inInput = false,
  ): Iterable<Break> {
    const { kind, config } = before.facets;
    const isStored = config === true || ['module', 'identity', 'annotation'].includes(kind);
    const place = { path, isStored, node: after?.node ?? before.node };
    const isConcerned = this.concerns(module);
    if (isConcerned && after?.facets.kind !== kind) {
      const what = after ? `the ${kind} is now a ${after.facets.kind}` : `the ${kind} is gone`;
      yield { ...place, ...narrows(what) };
      return;
    }
    if (isConcerned && after)
      for (const each of itemFindings(before, after)) yield { ...place, ...each };

    const isInput = inInput || kind === 'input';
    const pathOf = (name: string) => `${path}${kind === 'module' ? ':' : '/'}${name}`;
    const moduleOf = (name: string) => /^([\w.-]+):/.exec(name)?.[1] ?? module;
    for (const [name, child] of Object.entries(after?.children ?? {})) {
      if (Object.hasOwn(before.children, name) || !this.concerns(moduleOf(name))) continue;
      const finding = this.demandOf(child, isInput);
      if (finding)
        yield {
          path: pathOf(name),
          isStored: child.facets.config === true,
          node: child.node,
          ...finding,
        };
    }
    for (const [name, child] of Object.entries(before.children)) {
      const newer = after && Object.hasOwn(after.children, name) ? after.children[name] : undefined;
      yield* this.of(pathOf(name), moduleOf(name), child, newer, isInput);
    }
  }

  private concerns(module: string): boolean {
    return this.options.concerns?.(module) ?? true;
  }

  /** Of a new node. A `when` can spare the client (7.17), and state is the server's to give. */
  private demandOf(item: Item, inInput: boolean): Finding | undefined {
    const isOptional = ({ node }: Item) =>
      node?.ifFeatures.some((each) => this.options.isNewFeature?.(each)) ?? false;
    const what = 'it is new and mandatory';
    const isSpared = (each: Item) =>
      isOptional(each) || !!each.facets.when || !(inInput || each.facets.config);
    if (isMandatory(item, isSpared)) return narrows(what);
    // The IETF's own revisions add mandatory state.
    return isMandatory(item, isOptional)
      ? { ...formal(what), isDoubtful: !item.facets.config }
      : undefined;
  }
}

/** RFC 7950 3. */
function isMandatory(item: Item, isSpared: (item: Item) => boolean): boolean {
  const { facets, children } = item;
  if (isSpared(item)) return false;
  if (facets.mandatory || facets.minElements) return true;
  const inner = facets.kind === 'container' && !facets.presence ? Object.values(children) : [];
  return inner.some((child) => isMandatory(child, isSpared));
}

const KEYWORDS: Partial<Record<keyof Facets, string>> = {
  keys: 'key',
  orderedByUser: 'ordered-by user',
  minElements: 'min-elements',
  maxElements: 'max-elements',
};

function* itemFindings(older: Item, newer: Item): Iterable<Finding> {
  const [before, after] = [older.facets, newer.facets];
  const changed = (name: keyof Facets) => {
    const textOf = (facets: Facets) => String((facets[name] as string | undefined) ?? 'not set');
    return `${KEYWORDS[name] ?? name} was ${textOf(before)} and is ${textOf(after)}`;
  };
  for (const name of ['namespace', 'keys', 'presence', 'orderedByUser'] as const)
    if (before[name] !== after[name]) yield narrows(changed(name));
  // What was stored under another default or unit now means something else.
  if (before.config && !after.config) yield narrows('it is now state');
  for (const name of ['implemented', 'default', 'units'] as const)
    if (before[name] && before[name] !== after[name]) yield narrows(changed(name));
  if (after.mandatory && !before.mandatory) yield narrows('it is now mandatory');
  if (after.config && !before.config && after.mandatory && before.mandatory) {
    yield formal('it is mandatory, and was state');
  }
  if (after.obsolete && !before.obsolete)
    yield { ...misleads('it is now obsolete'), isDoubtful: true };
  if ((after.minElements ?? 0) > (before.minElements ?? 0)) yield narrows(changed('minElements'));
  if ((after.maxElements ?? Infinity) < (before.maxElements ?? Infinity))
    yield narrows(changed('maxElements'));

  const same = (was: string, is: string) =>
    was === is || meaningOf(older, was) === meaningOf(newer, is);
  for (const name of ['must', 'when', 'unique'] as const) {
    const [was = [], is = []] = [before[name], after[name]];
    const replacesOne = name !== 'unique' && was.some((old) => !is.some((text) => same(old, text)));
    for (const text of is.filter((each) => !was.some((old) => same(old, each)))) {
      yield narrows(`${name} "${text}" is new`, replacesOne);
    }
  }
  for (const base of onlyIn(before.bases, after.bases)) yield narrows(`the base ${base} is gone`);
  yield* typeFindings(before.type ?? [], after.type ?? [], same);
  if (older.node && newer.node) yield* nodeFindings(older, newer, older.node, newer.node);
}

const STATUSES = ['current', 'deprecated', 'obsolete'];

function* nodeFindings(
  older: Item,
  newer: Item,
  before: SchemaNode,
  after: SchemaNode,
): Iterable<Finding> {
  if (STATUSES.indexOf(after.status) < STATUSES.indexOf(before.status)) {
    yield formal(`status was ${before.status} and is ${after.status}`);
  }
  const featuresOf = ({ ifFeatures }: SchemaNode) =>
    ifFeatures.map((each) => oneLine(each).replace(/[\w.-]+:/g, ''));
  const [was, is] = [featuresOf(before), featuresOf(after)];
  const dropped = onlyIn(was, is);
  for (const feature of onlyIn(is, was))
    yield narrows(`if-feature "${feature}" is new`, dropped.length > 0);
  if (dropped.length > 0 && is.length === 0 && isMandatory(newer, () => false)) {
    yield narrows(`it is mandatory, and no longer depends on "${dropped.join('" and "')}"`);
  }

  // What other modules add comes in the order in which they were loaded.
  const sharedWith = (own: Item, other: Item) =>
    Object.entries(own.children).flatMap(([name, { node }]) =>
      Object.hasOwn(other.children, name) &&
      !name.includes(':') &&
      node &&
      !('input' in node) &&
      node.kind !== 'notification'
        ? name
        : [],
    );
  const order = sharedWith(older, newer);
  const moved = sharedWith(newer, older).find((name, at) => name !== order[at]);
  // 7.14.4: only the parameters of an operation are sent in order.
  if (moved)
    yield (isParameter(after) ? misleads : formal)(`"${moved}" has moved among its siblings`);
}

const isParameter = (node: SchemaNode): boolean =>
  node.kind === 'input' ||
  node.kind === 'output' ||
  (node.dataParent.kind !== 'root' && isParameter(node.dataParent));

const pathsIn = (type: YangType): Expression[] =>
  type.kind === 'union' ? type.members.flatMap(pathsIn) : 'path' in type ? [type.path] : [];

/** Without layout, and with modules for prefixes, which a revision may change. */
function meaningOf({ node }: Item, text: string): string {
  const conditions = node ? [...node.whens, ...('musts' in node ? node.musts : [])] : [];
  const all = [
    ...conditions.map(({ expression }) => expression),
    ...(node && 'type' in node ? pathsIn(node.type) : []),
  ];
  const expression = all.find((each) => oneLine(each.text) === text);
  if (!expression) return text;
  const named = text.replace(
    /(?<![\w.:-])([A-Za-z_][\w.-]*):(?=[A-Za-z_*])/g,
    (written, prefix: string) => {
      const module = expression.resolvePrefix(prefix);
      return !module ? written : module === node?.module ? '' : `${module.name}:`;
    },
  );
  return named.replace(/'([^']*)'|"([^"]*)"|\s+/g, (_, single?: string, double?: string) =>
    (single ?? double) === undefined ? '' : JSON.stringify(single ?? double),
  );
}
