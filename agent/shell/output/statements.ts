// Data in the shell's own words: as an indented tree, and as `set` lines.
import { AnyContent, Branch, type Child, Entries } from '../../../yang/data/tree.js';
import type { DataSchema, Schema } from '../../../yang/schema/schema.js';
import type { ValueSchema } from '../../../yang/types/describe.js';
import { wordFor } from '../language/names.js';
import { formatKeys } from '../language/paths.js';
import { formatAny, formatValue, takesNoValue } from '../language/values.js';

/** One node: its name with its keys or its value, and what it holds. */
type Statement = readonly [words: string, below?: Branch];

function* statementsOf(schema: Schema, node: DataSchema, child: Child): Generator<Statement, void> {
  const name = wordFor(node);
  for (const each of child instanceof Entries ? child : [child]) {
    if (each instanceof Branch)
      yield [[name, ...formatKeys(schema, { node, keys: each.keyValues })].join(' '), each];
    else if (each instanceof AnyContent) yield [`${name} ${formatAny(each)}`];
    else if (takesNoValue(node as ValueSchema)) yield [name];
    else yield [`${name} ${formatValue(schema, node as ValueSchema, each)}`];
  }
}

function membersOf(branch: Branch): [DataSchema, Child][] {
  return branch.schema.dataChildren.flatMap((node): [DataSchema, Child][] => {
    const child = branch.get(node);
    return child === undefined || (node.kind === 'leaf' && node.isKey) ? [] : [[node, child]];
  });
}

export function* treeOfNode(
  schema: Schema,
  node: DataSchema,
  child: Child,
  indent = '',
): Generator<string, void> {
  for (const [words, below] of statementsOf(schema, node, child)) {
    yield indent + words;
    if (below) yield* treeOf(schema, below, `${indent}  `);
  }
}

export function* treeOf(schema: Schema, branch: Branch, indent = ''): Generator<string, void> {
  for (const [node, child] of membersOf(branch)) yield* treeOfNode(schema, node, child, indent);
}

/** A line for each value, and for each entry or container that holds none. `lead` starts each. */
export function* setLinesOfNode(
  schema: Schema,
  node: DataSchema,
  child: Child,
  lead: string,
): Generator<string, void> {
  for (const [words, below] of statementsOf(schema, node, child)) {
    const members = below ? membersOf(below) : [];
    if (members.length === 0) yield `${lead} ${words}`;
    for (const [inner, content] of members)
      yield* setLinesOfNode(schema, inner, content, `${lead} ${words}`);
  }
}

export function* setLinesOf(schema: Schema, branch: Branch): Generator<string, void> {
  for (const [node, child] of membersOf(branch)) yield* setLinesOfNode(schema, node, child, 'set');
}
