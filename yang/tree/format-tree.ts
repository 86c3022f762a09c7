// Tree diagrams (RFC 8340 2; RFC 8791 3 for structures).
import type { Module, RootSchema, Schema, SchemaNode } from '../schema/schema.js';
import { childrenOf, lineageOf, nodeAtPath } from '../schema/navigate.js';
import { nodeLines, type View } from './node-lines.js';

export interface TreeOptions {
  /** Collapses the nodes below this many levels. */
  readonly depth?: number;
  /** Shows only this node, with its ancestors and descendants: `/module:a/b`. */
  readonly subtree?: string;
}

interface Section {
  readonly heading?: string;
  readonly nodes: readonly SchemaNode[];
}

/** The diagram of each requested module. Throws a `YangError` if `subtree` names no node. */
export function formatTree(
  schema: Schema,
  { depth = Infinity, subtree }: TreeOptions = {},
): string {
  const focus = subtree === undefined ? undefined : nodeAtPath(schema, subtree);
  if (focus) {
    const lineage = lineageOf(focus);
    const [top = focus] = lineage;
    const shows = (node: SchemaNode) => lineage.includes(node) || lineageOf(node).includes(focus);
    const view = {
      module: top.module,
      datastore: schema.root,
      depth: depth + lineage.length - 1,
      shows,
    };
    return diagram(ownSections(schema, top.module, []), view);
  }
  const augmented = augmentSections(schema);
  return schema.modules
    .filter((module) => module.requested)
    .map((module) => {
      const sections = ownSections(schema, module, augmented.get(module) ?? []);
      return diagram(sections, { module, datastore: schema.root, depth, shows: () => true });
    })
    .join('\n');
}

function diagram(sections: readonly Section[], view: View): string {
  const parts = [`module: ${view.module.name}`];
  let previous: string | undefined;
  for (const { heading, nodes } of sections) {
    const lines = nodeLines(nodes, heading === undefined ? '  ' : '    ', view);
    if (lines.length === 0) continue;
    // Sections of one kind follow each other without a blank line.
    const kind = heading?.split(' ')[0];
    if (heading) parts.push(`${kind === previous ? '' : '\n'}  ${heading}:`);
    parts.push(lines.join('\n'));
    previous = kind;
  }
  return `${parts.join('\n')}\n`;
}

function ownSections(schema: Schema, module: Module, augments: readonly Section[]): Section[] {
  const own = (nodes: readonly SchemaNode[]) => nodes.filter((node) => node.module === module);
  const ofStructure = ({ heading }: Section) => heading?.startsWith('augment-structure');
  const templates = schema.templates
    .filter((template) => template.module === module)
    .map(({ kind, name, root }) => ({
      heading: `${kind} ${name}`,
      nodes: kind === 'structure' ? root.children.flatMap(childrenOf) : root.children,
    }));
  return [
    { nodes: own(schema.root.children) },
    ...augments.filter((section) => !ofStructure(section)),
    { heading: 'rpcs', nodes: own(schema.root.operations) },
    { heading: 'notifications', nodes: own(schema.root.notifications) },
    ...templates,
    ...augments.filter(ofStructure),
  ];
}

/** For each module, the nodes that it adds to those of others. */
function augmentSections(schema: Schema): Map<Module, Section[]> {
  const sections = new Map<Module, Section[]>();
  const visit = (target: SchemaNode, keyword: string) => {
    const children = childrenOf(target);
    for (const module of new Set(children.map((child) => child.module))) {
      if (module === target.module) continue;
      const path = lineageOf(target).map((node) => `/${node.module.prefix}:${node.name}`);
      const nodes = children.filter((child) => child.module === module);
      const known = sections.get(module) ?? [];
      known.push({ heading: `${keyword} ${path.join('')}`, nodes });
      sections.set(module, known);
    }
    for (const child of children) visit(child, keyword);
  };
  const visitAll = (root: RootSchema, keyword: string) => {
    for (const node of childrenOf(root)) visit(node, keyword);
  };
  visitAll(schema.root, 'augment');
  for (const { root } of schema.templates) visitAll(root, 'augment-structure');
  return sections;
}
