// Go to definition, references and hover.
import { splitName } from '../../../yang/syntax/statement.js';
import { Scope } from './scope.js';
import { argumentIn, type Sketch, spotAt, wordAt } from './sketch.js';
import type { Workspace } from './workspace.js';

export interface Span {
  readonly source: Sketch['source'];
  readonly start: number;
  readonly end: number;
}

const LINKS = ['import', 'include', 'belongs-to'];
const DEFINITIONS =
  /^((sub)?module|typedef|grouping|identity|feature|extension|container|leaf(-list)?|list|choice|case|any(data|xml)|rpc|action|notification)$/;

export const spanOfName = ({ source, start, argumentStart = start, headEnd }: Sketch): Span => ({
  source,
  start: argumentStart,
  end: headEnd,
});

/** On a definition's own name, that is the definition. */
export function definitionAt(
  workspace: Workspace,
  file: string,
  offset: number,
): Sketch | undefined {
  const top = workspace.topOf(file);
  const { text } = top.source;
  const { part, statement } = spotAt(top, offset);
  const { word, start } = wordAt(text, offset);
  if (!statement || !word) return undefined;
  const scope = new Scope(workspace, statement);
  const { prefix = '' } = splitName(word);
  if (part === 'keyword')
    return prefix ? scope.definitions('extension', prefix).get(word) : undefined;
  if (LINKS.includes(statement.keyword)) return workspace.targetOf(statement);
  if (DEFINITIONS.test(statement.keyword)) return statement;
  return scope.namesAfter(text.slice(statement.argumentStart, start), prefix).get(word);
}

export function referencesTo(workspace: Workspace, definition: Sketch): Span[] {
  const name = definition.argument;
  const mention = new RegExp(`(?<![\\w.-])${name.replace(/\W/g, '\\$&')}(?![\\w.:-])`, 'g');
  return workspace.filesWith(name).flatMap((file) => {
    const { source } = workspace.topOf(file);
    return [...source.text.matchAll(mention)]
      .filter(({ index }) => definitionAt(workspace, file, index) === definition)
      .map(({ index }) => ({ source, start: index, end: index + name.length }));
  });
}

export const descriptionOf = (sketch: Sketch): string | undefined =>
  argumentIn(sketch, 'description')?.replace(/[ \t]*\r?\n[ \t]*/g, '\n');

const FACTS = [
  'type',
  'units',
  'default',
  'key',
  'base',
  'config',
  'mandatory',
  'status',
  'namespace',
];

/** Plain text, so that a description cannot be taken for markup. */
export function hoverOf(definition: Sketch): string {
  const facts = definition.children.filter(({ keyword }) => FACTS.includes(keyword));
  const lines = [definition, ...facts].map(({ keyword, argument }) => `${keyword} ${argument}`);
  return [lines.join('\n  '), descriptionOf(definition)].filter(Boolean).join('\n\n');
}
