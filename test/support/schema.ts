import { loadSchema } from '../../yang/files/load-schema.js';
import type { SchemaNode } from '../../yang/schema/nodes.js';
import type { Schema } from '../../yang/schema/schema.js';

/** Implements the modules in these texts. They may import each other and the shipped modules. */
export function schemaOf(...texts: string[]): Schema {
  return loadSchema({ sources: texts.map((text) => ({ text })) });
}

/**
 * The node at `/m:a/b`, where `m` is a module's name. Choices and cases may be named or left out;
 * an operation's parameters are under `input` and `output`.
 */
export function nodeAt<Node extends SchemaNode = SchemaNode>(schema: Schema, path: string): Node;
export function nodeAt(schema: Schema, path: string): SchemaNode {
  let found: SchemaNode | undefined;
  for (const step of path.split('/').slice(1)) {
    const [name, module = found?.module.name] = step.split(':').reverse();
    found = childrenOf(found ?? schema.root).find(
      (child) => child.name === name && child.module.name === module,
    );
    if (!found) break;
  }
  if (!found) throw new Error(`The schema has no node ${path}.`);
  return found;
}

function childrenOf(node: SchemaNode | Schema['root']): readonly SchemaNode[] {
  if ('input' in node) return [node.input, node.output];
  if (node.kind === 'choice') return [...node.cases, ...node.dataChildren];
  if (!('children' in node)) return [];
  const messages = node.kind === 'case' ? [] : [...node.operations, ...node.notifications];
  return [...node.dataChildren, ...node.children, ...messages];
}
