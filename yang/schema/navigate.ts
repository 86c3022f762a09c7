import { YangError } from '../error.js';
import type { RootSchema, Schema, SchemaNode } from './schema.js';
import { closestName, didYouMean } from '../suggest.js';

/** In the schema tree, so with choices, cases, inputs and outputs. */
export function childrenOf(node: SchemaNode | RootSchema): readonly SchemaNode[] {
  if ('input' in node) return [node.input, node.output];
  if (node.kind === 'choice') return node.cases;
  if (node.kind === 'case') return node.children;
  return 'children' in node ? [...node.children, ...node.operations, ...node.notifications] : [];
}

/** From the top-level node down to this one. */
export function lineageOf(node: SchemaNode): SchemaNode[] {
  return node.parent.kind === 'root' ? [node] : [...lineageOf(node.parent), node];
}

/**
 * The node at `/module:a/b`. A step may have a module's name, its prefix, or neither; choices and
 * cases may be left out. Throws a `YangError` if there is none.
 */
export function nodeAtPath(schema: Schema, path: string): SchemaNode {
  const [head = '', ...rest] = path.replace(/^\/|\/$/g, '').split('/');
  return rest.reduce(
    (parent, step) => childAt(parent, step, path),
    childAt(schema.root, head, path),
  );
}

function childAt(parent: SchemaNode | RootSchema, step: string, path: string): SchemaNode {
  const [name = '', qualifier] = step.split(':').reverse();
  const children = [
    ...('dataChildren' in parent ? parent.dataChildren : []),
    ...childrenOf(parent),
  ];
  const candidates = children.filter(
    ({ module }) =>
      qualifier === undefined || qualifier === module.name || qualifier === module.prefix,
  );
  const namesakes = candidates.filter((child) => child.name === name);
  const inherited = parent.kind === 'root' ? undefined : parent.module;
  const found = namesakes.find(({ module }) => module === inherited) ?? namesakes[0];
  if (found) return found;
  const suggestion = closestName(
    name,
    candidates.map((child) => child.name),
  );
  const message = `The schema has no node "${step}" in the path ${path}.${didYouMean(suggestion)}`;
  throw new YangError({ tag: 'unknown-element', message, value: step, suggestion });
}
