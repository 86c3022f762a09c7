// What a schema promises, as plain data.
import type { Expression, Module, Schema, SchemaNode, YangType } from '../schema/schema.js';

/** A module, one of its definitions, or a schema node. */
export interface Item {
  readonly facets: Facets;
  readonly children: Outline;
  /** Absent for a definition, and once the outline has been saved. */
  readonly node?: SchemaNode;
}

export type Outline = Readonly<Record<string, Item>>;

/** What is false, zero, empty or unbounded is left out. */
export interface Facets {
  readonly kind: string;
  readonly namespace?: string;
  readonly implemented?: true;
  readonly bases?: readonly string[];
  readonly config?: true;
  readonly obsolete?: true;
  readonly presence?: true;
  readonly mandatory?: true;
  readonly keys?: string;
  readonly orderedByUser?: true;
  readonly minElements?: number;
  readonly maxElements?: number;
  readonly default?: string;
  readonly units?: string;
  readonly unique?: readonly string[];
  readonly must?: readonly string[];
  readonly when?: readonly string[];
  /** Several for a union. */
  readonly type?: readonly TypeOutline[];
}

export interface TypeOutline {
  readonly base: string;
  /** `MIN..MAX`. For decimal64, scaled by the fraction digits. */
  readonly range?: readonly string[];
  readonly length?: readonly string[];
  readonly fractionDigits?: number;
  readonly patterns?: readonly string[];
  /** Enums or bits, as `NAME=NUMBER`. */
  readonly names?: readonly string[];
  readonly bases?: readonly string[];
  readonly path?: string;
  readonly requireInstance?: true;
}

/** By module. A node is below the module of its top-level ancestor. */
export function outlineOf(schema: Schema): Outline {
  const modules = schema.modules.filter((module) => module === schema.moduleNamed(module.name));
  return Object.fromEntries(modules.map((module) => [module.name, moduleItem(schema, module)]));
}

function moduleItem({ root, templates }: Schema, module: Module): Item {
  const features = [...module.features].filter(([, isOn]) => isOn);
  const identities = [...module.identities.values()].filter(({ enabled }) => enabled);
  const own = <T extends { module: Module }>(all: readonly T[]) =>
    all.filter((each) => each.module === module);
  const definition = (kind: string, name: string, facets = {}, children = {}) =>
    [`${kind}(${name})`, item({ kind, ...facets }, children)] as const;
  const definitions = [
    ...features.map(([name]) => definition('feature', name)),
    ...identities.map(({ name, bases }) => definition('identity', name, { bases: namesOf(bases) })),
    ...Array.from(module.annotations, ([name, { type }]) =>
      definition('annotation', name, { type: typeOutlines(type) }),
    ),
    ...own(templates).map(({ kind, name, root }) =>
      definition(kind, name, {}, nodeItems(root.children, module)),
    ),
  ];
  const { namespace, implemented } = module;
  return item(
    { kind: 'module', namespace, implemented },
    { ...Object.fromEntries(definitions), ...nodeItems(own(childrenOf(root)), module) },
  );
}

function childrenOf(node: SchemaNode | Schema['root']): readonly SchemaNode[] {
  if (node.kind === 'choice') return node.cases;
  if ('input' in node) return [node.input, node.output];
  if ('operations' in node) return [...node.children, ...node.operations, ...node.notifications];
  return 'children' in node ? node.children : [];
}

function nodeItems(nodes: readonly SchemaNode[], parentModule: Module): Outline {
  return Object.fromEntries(
    nodes.map((node) => [
      node.module === parentModule ? node.name : `${node.module.name}:${node.name}`,
      { ...item(nodeFacets(node), nodeItems(childrenOf(node), node.module)), node },
    ]),
  );
}

function nodeFacets(node: SchemaNode) {
  const expressions = (all: readonly { expression: Expression }[]) =>
    all.map(({ expression }) => oneLine(expression.text));
  const words = (leaves: readonly SchemaNode[]) => leaves.map(({ name }) => name).join(' ');
  return {
    kind: node.kind,
    config: node.config,
    obsolete: node.status === 'obsolete',
    ...('presence' in node && { presence: node.presence }),
    ...('mandatory' in node && { mandatory: node.mandatory }),
    ...('keys' in node && { keys: words(node.keys), unique: node.uniques.map(words) }),
    ...('minElements' in node && {
      orderedByUser: node.orderedByUser,
      minElements: node.minElements,
      maxElements: node.maxElements,
    }),
    default: defaultOf(node),
    ...('type' in node && { units: node.units, type: typeOutlines(node.type) }),
    ...('musts' in node && { must: expressions(node.musts) }),
    when: expressions(node.whens),
  };
}

function defaultOf(node: SchemaNode): string | undefined {
  if (node.kind === 'choice') return node.defaultCase?.name;
  if (node.kind === 'leaf-list') return node.defaults.join(' ');
  return node.kind === 'leaf' ? JSON.stringify(node.default) : undefined;
}

function typeOutlines(type: YangType): TypeOutline[] {
  if (type.kind === 'union') return type.members.flatMap(typeOutlines);
  const intervals = (bounds?: { intervals: readonly { min: bigint; max: bigint }[] }) =>
    bounds?.intervals.map(({ min, max }) => `${min}..${max}`);
  const numbered = 'enums' in type ? type.enums : 'bits' in type ? type.bits : [];
  const outline = {
    base: type.kind,
    ...('range' in type && { range: intervals(type.range) }),
    ...('length' in type && { length: intervals(type.length) }),
    ...('fractionDigits' in type && { fractionDigits: type.fractionDigits }),
    ...('patterns' in type && {
      patterns: type.patterns.map(({ text, inverted }) => (inverted ? 'not ' : '') + text),
    }),
    names: numbered.map(({ name, value }) => `${name}=${value}`),
    ...('bases' in type && { bases: namesOf(type.bases) }),
    ...('path' in type && { path: oneLine(type.path.text) }),
    ...('requireInstance' in type && { requireInstance: type.requireInstance }),
  };
  return [withoutBlanks(outline)];
}

export const oneLine = (text: string) => text.trim().replace(/\s+/g, ' ');

const namesOf = (identities: readonly { qualifiedName: string }[]) =>
  identities.map(({ qualifiedName }) => qualifiedName);

const item = (facets: object, children: Outline): Item => ({
  facets: withoutBlanks(facets),
  children,
});

function withoutBlanks<T>(facets: object): T {
  const says = (value: unknown) => (Array.isArray(value) ? value.length > 0 : !!value);
  const kept = Object.entries(facets).filter(([, value]) => says(value) && value !== Infinity);
  return Object.fromEntries(kept) as T;
}
