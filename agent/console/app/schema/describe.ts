import type { SchemaNode } from '../../../../yang/schema/schema.js';
import { lineageOf } from '../../../../yang/schema/navigate.js';

/** Names a node of the schema tree, with its choices and cases. */
export function schemaPathOf(node: SchemaNode): string {
  const steps = lineageOf(node).map(({ name, module }, index, all) =>
    all[index - 1]?.module === module ? name : `${module.name}:${name}`,
  );
  return `/${steps.join('/')}`;
}

export const schemaLink = (node: SchemaNode) => `#/schema${schemaPathOf(node)}`;
