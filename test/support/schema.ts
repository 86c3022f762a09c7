import { loadSchema } from '../../yang/files/load-schema.js';
import type { Schema, SchemaNode } from '../../yang/schema/schema.js';
import { nodeAtPath } from '../../yang/schema/navigate.js';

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
  return nodeAtPath(schema, path);
}
