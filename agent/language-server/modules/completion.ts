import { BUILT_IN_TYPES } from '../../../yang/compiler/type-specs.js';
import { ruleFor } from '../../../yang/syntax/grammar.js';
import { splitName } from '../../../yang/syntax/statement.js';
import type { Choice, Completion } from '../completion.js';
import { descriptionOf } from './navigation.js';
import { type Names, Scope } from './scope.js';
import { argumentIn, type Sketch, spotAt, unitOf, wordAt } from './sketch.js';
import type { Workspace } from './workspace.js';

const plain = (kind: Choice['kind'], labels: Iterable<string>) =>
  Array.from(labels, (label) => ({ kind, label }));

const named = (names: Names): Choice[] =>
  Array.from(names, ([label, each]) => ({
    kind: 'name',
    label,
    detail: each.keyword,
    documentation: descriptionOf(each),
  }));

export function completeModule(workspace: Workspace, file: string, offset: number): Completion {
  const top = workspace.topOf(file);
  const spot = spotAt(top, offset);
  const { start } = wordAt(top.source.text, offset);
  const { prefix } = splitName(top.source.text.slice(start, offset));
  const choices =
    spot.part === 'keyword'
      ? keywordsIn(workspace, spot.block, spot.statement, prefix)
      : argumentsOf(workspace, spot.statement, start, prefix);
  return { start, choices };
}

function keywordsIn(
  workspace: Workspace,
  block: Sketch,
  typed: Sketch | undefined,
  prefix?: string,
): Choice[] {
  if (!block.parent) return plain('keyword', ['module', 'submodule']);
  const version = argumentIn(unitOf(block), 'yang-version') === '1.1' ? '1.1' : '1';
  const isThere = (keyword: string) =>
    block.children.some((each) => each.keyword === keyword && each !== typed);
  const allowed = [...(ruleFor(block)?.substatements[version] ?? [])]
    .filter(([keyword, { repeatable }]) => repeatable || !isThere(keyword))
    .map(([keyword]) => keyword);
  const extensions = named(new Scope(workspace, block).definitions('extension', prefix));
  return [...plain('keyword', allowed), ...extensions.filter(({ label }) => label.includes(':'))];
}

function argumentsOf(
  workspace: Workspace,
  statement: Sketch,
  start: number,
  prefix?: string,
): Choice[] {
  const { keyword, source, argumentStart = start } = statement;
  if (['import', 'include', 'belongs-to'].includes(keyword))
    return plain('name', workspace.moduleNames);
  const enums = statement.parent?.children
    .flatMap(({ children }) => children)
    .filter((each) => each.keyword === 'enum');
  if (keyword === 'default' && enums?.length)
    return plain(
      'value',
      enums.map(({ argument }) => argument),
    );
  const words =
    keyword === 'type' ? BUILT_IN_TYPES.keys() : (ruleFor(statement)?.argument?.words ?? []);
  const names = new Scope(workspace, statement).namesAfter(
    source.text.slice(argumentStart, start),
    prefix,
  );
  return [...plain('value', words), ...named(names)];
}
