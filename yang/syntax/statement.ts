import type { SourcePosition } from './position.js';

/** RFC 7950 6.3. */
export interface Statement {
  /** With its prefix if it is an extension. */
  readonly keyword: string;
  /** Unquoted and concatenated. Empty when there is none. */
  readonly argument: string;
  readonly position: SourcePosition;
  /** Absent when the statement has no argument. */
  readonly argumentPosition?: SourcePosition;
  readonly parent?: Statement;
  children: readonly Statement[];
}

/** A statement, or anything else that holds some. */
export type Block = Pick<Statement, 'children'>;

export function first(block: Block, keyword: string): Statement | undefined {
  for (const child of block.children) if (child.keyword === keyword) return child;
  return undefined;
}

export const all = (block: Block, keyword: string): Statement[] =>
  block.children.filter((child) => child.keyword === keyword);

export const argumentOf = (block: Block, keyword: string): string | undefined =>
  first(block, keyword)?.argument;

export const isExtension = (statement: Statement): boolean => statement.keyword.includes(':');

export function rootOf(statement: Statement): Statement {
  let root = statement;
  while (root.parent) root = root.parent;
  return root;
}

export type YangVersion = '1' | '1.1';

export const versionOf = (root: Statement): YangVersion =>
  argumentOf(root, 'yang-version') === '1.1' ? '1.1' : '1';

/** The newest, wherever it stands. */
export function revisionOf(root: Statement): string | undefined {
  const dates = all(root, 'revision').map((revision) => revision.argument);
  return dates.sort().at(-1);
}

export function splitName(reference: string): { prefix?: string; name: string } {
  const colon = reference.indexOf(':');
  if (colon < 0) return { name: reference };
  return { prefix: reference.slice(0, colon), name: reference.slice(colon + 1) };
}

export const wordsOf = (argument: string): string[] => argument.trim().split(/\s+/);
