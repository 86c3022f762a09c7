// XPath 1.0 sections 4.2 to 4.4, and the string-value of section 5.
import type { Expression } from '../schema/schema.js';
import { splitName } from '../syntax/statement.js';
import { textOf } from '../types/value.js';
import type { NavigableTree } from './navigable-tree.js';
import type { Cursor } from './cursor.js';
import { identityIn } from './typed-value.js';

const NUMBER = /^[ \t\r\n]*-?(?:\d+(?:\.\d*)?|\.\d+)[ \t\r\n]*$/;

export const numberOfText = (text: string): number => (NUMBER.test(text) ? Number(text) : NaN);

/** XPath writes no exponent. */
export function textOfNumber(number: number): string {
  const text = String(number);
  const [, sign, first, rest = '', exponent] = /^(-?)(\d)\.?(\d+)?e(.+)$/.exec(text) ?? [];
  if (exponent === undefined) return text;
  const shift = Number(exponent);
  if (shift > 0) return `${sign}${first}${rest.padEnd(shift, '0')}`;
  return `${sign}0.${'0'.repeat(-shift - 1)}${first}${rest}`;
}

/** The string-value, with module names as the prefixes of identities. */
export function textOfNode(node: Cursor, tree: NavigableTree): string {
  const { value } = node;
  if (value !== undefined) return textOf(value);
  let text = '';
  for (const child of tree.children(node)) text += textOfNode(child, tree);
  return text;
}

export function numberOfNode(node: Cursor | undefined, tree: NavigableTree): number {
  if (!node) return NaN;
  return typeof node.data === 'number' ? node.data : numberOfText(textOfNode(node, tree));
}

/** The string-value as the expression spells it: an identity has its prefix (RFC 7950 9.10.3). */
export function spell(node: Cursor | undefined, tree: NavigableTree, source: Expression): string {
  if (!node) return '';
  const identity = identityIn(node, tree.schema);
  if (!identity) return textOfNode(node, tree);
  const { module, name, qualifiedName } = identity;
  const isDeclared = source.resolvePrefix(module.prefix)?.name === module.name;
  return isDeclared ? `${module.prefix}:${name}` : qualifiedName;
}

/** What `prefix:name` means in an expression, as `module:name`. */
export function qualify(text: string, source: Expression): string {
  const { prefix, name } = splitName(text);
  const module = source.resolvePrefix(prefix);
  return module ? `${module.name}:${name}` : text;
}
