import type { Schema, SchemaNode } from '../../../../yang/schema/schema.js';
import { childrenOf } from '../../../../yang/schema/navigate.js';
import { typeSummary } from '../../../../yang/types/describe.js';
import { schemaPathOf } from './describe.js';

/** Leaves out an input or output that the module does not have. */
export const shownChildrenOf = (node: SchemaNode | Schema['root']) =>
  childrenOf(node).filter(
    (child) => (child.kind !== 'input' && child.kind !== 'output') || child.children.length > 0,
  );

/** Every node of a schema, by its path and by the words that describe it. */
export class SchemaIndex {
  private readonly entries = new Map<string, { node: SchemaNode; own: string; path: string }>();

  constructor({ root }: Schema) {
    const add = (node: SchemaNode) => {
      const path = schemaPathOf(node);
      const type = 'type' in node ? `${node.typeName} ${typeSummary(node.type)}` : '';
      const own = [node.name, node.module.name, type, node.description].join(' ').toLowerCase();
      this.entries.set(path, { node, own, path: path.toLowerCase() });
      shownChildrenOf(node).forEach(add);
    };
    shownChildrenOf(root).forEach(add);
  }

  nodeAt(path: string): SchemaNode | undefined {
    return this.entries.get(path)?.node;
  }

  /** Each word must be in a node's path, type or description. Matches of the name come first. */
  search(query: string): SchemaNode[] {
    const words = query.toLowerCase().split(/\s+/).filter(Boolean);
    const scoreOf =
      (name: string, own: string) =>
      (word: string): number =>
        name === word ? 8 : name.includes(word) ? 4 : own.includes(word) ? 1 : 0;
    return [...this.entries.values()]
      .filter(({ own, path }) => words.every((word) => own.includes(word) || path.includes(word)))
      .map(({ node, own }) => ({
        node,
        score: words.map(scoreOf(node.name.toLowerCase(), own)).reduce((a, b) => a + b, 0),
      }))
      .sort((a, b) => b.score - a.score)
      .map(({ node }) => node);
  }
}
