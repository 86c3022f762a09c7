// RFC 7950 11, for what a compiled schema has no trace of: revisions, and what modules import.
import type { Module } from '../schema/schema.js';
import { parseYang } from '../syntax/parse.js';
import { Problems } from '../syntax/problems.js';
import { all, revisionOf, type Statement } from '../syntax/statement.js';
import { oneLine } from './outline.js';

const PROSE = new Set(['description', 'reference', 'contact', 'organization']);
const FREELY_SPACED = new Set([...PROSE, 'must', 'when', 'path', 'key', 'unique', 'if-feature']);

/** Equal for statements that differ only in comments and layout. */
export function meaningOf(statement: Statement): string {
  const listOf = ({ keyword, argument, children }: Statement): unknown[] => [
    keyword,
    FREELY_SPACED.has(keyword) ? oneLine(argument) : argument,
    ...children.map(listOf),
  ];
  return JSON.stringify(listOf(statement));
}

/** The module's own statement, and those of its submodules. */
export const rootsOf = (
  module: Module,
  fileOf: (text: string) => string | undefined,
): Statement[] =>
  [module, ...module.submodules].flatMap(
    ({ text }) => parseYang({ text, file: fileOf(text) }, new Problems()) ?? [],
  );

/** What other modules can import and the schema does not keep, by `KEYWORD NAME`. */
export function exportsOf(roots: readonly Statement[]): Map<string, Statement> {
  const statements = ['typedef', 'grouping', 'extension'].flatMap((keyword) =>
    roots.flatMap((root) => all(root, keyword)),
  );
  return new Map(statements.map((each) => [`${each.keyword} ${each.argument}`, each]));
}

/** Of one module or submodule. */
export function revisionFault(before: Statement, after: Statement): string | undefined {
  const [was = '', is = ''] = [revisionOf(before), revisionOf(after)];
  if (is < was) return `its revision was ${was} and is ${is || 'not set'}`;
  if (is > was || meaningOf(before) === meaningOf(after)) return undefined;
  return `it has changed, and needs a revision${was && ` after ${was}`}`;
}

/** A module with a node for the typedef or grouping, so that even an unused one is compiled. */
export function probeOf(
  module: Module,
  { keyword, argument: name }: Statement,
  probe: string,
  config: boolean,
): string {
  const node =
    keyword === 'typedef'
      ? `leaf it { type m:${name}; }`
      : `container it { presence p; config ${config}; uses m:${name}; }`;
  return `module ${probe} { yang-version 1.1; namespace "urn:yangway:${probe}"; prefix p;
    import ${module.name} { prefix m; } ${node} }`;
}
