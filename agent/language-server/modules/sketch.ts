// The statements of a module that is being typed: nothing is refused, and each knows its offsets.
import { ruleFor } from '../../../yang/syntax/grammar.js';

export interface Sketch {
  readonly keyword: string;
  /** Without quotes. Escapes and layout are as written. */
  argument: string;
  readonly start: number;
  argumentStart?: number;
  /** Of its last word. */
  headEnd: number;
  /** Of its `{` or `;`, once that is there. */
  terminator?: number;
  /** Of its `}`. Infinity if that is missing. */
  blockEnd?: number;
  readonly parent?: Sketch;
  readonly children: Sketch[];
  readonly source: { readonly file: string; readonly text: string };
}

const TOKEN = /\/\/.*|\/\*[^]*?(?:\*\/|$)|"[^"\\]*(?:\\[^][^"\\]*)*"?|'[^']*'?|[;{}]|[^\s;{}"']+/g;

/** The file itself is the outermost statement, without a keyword. */
export function sketchOf(source: Sketch['source']): Sketch {
  const { text } = source;
  const top: Sketch = {
    keyword: '',
    argument: '',
    start: 0,
    headEnd: 0,
    terminator: -1,
    blockEnd: Infinity,
    children: [],
    source,
  };
  let [block, open] = [top, undefined as Sketch | undefined];
  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    if (/^\/[/*]/.test(token) || token === '+') continue;
    const isQuoted = token[0] === '"' || token[0] === "'";
    if (token === '}') {
      if (block.parent) [block.blockEnd, block] = [index, block.parent];
      open = undefined;
    } else if (token === ';' || token === '{') {
      if (open) open.terminator = index;
      if (open && token === '{') [open.blockEnd, block] = [Infinity, open];
      open = undefined;
    } else if (open && (isQuoted || takesWord(open, text.slice(open.headEnd, index), token))) {
      open.argumentStart ??= index;
      open.argument += isQuoted ? token.replace(/^.|["']$/g, '') : token;
      open.headEnd = index + token.length;
    } else {
      open = {
        keyword: token,
        argument: '',
        start: index,
        headEnd: index + token.length,
        parent: block,
        children: [],
        source,
      };
      block.children.push(open);
    }
  }
  return top;
}

/** A keyword on the next line begins a statement of its own: the one before is not finished yet. */
const takesWord = (open: Sketch, gap: string, word: string) =>
  open.argumentStart === undefined && !(gap.includes('\n') && isKeyword(word));

const isKeyword = (word: string) => ruleFor({ keyword: word, argument: '' }) !== undefined;

export const childrenNamed = (sketch: Sketch | undefined, keyword: string): Sketch[] =>
  sketch?.children.filter((child) => child.keyword === keyword) ?? [];

export const argumentIn = (sketch: Sketch | undefined, keyword: string): string | undefined =>
  childrenNamed(sketch, keyword)[0]?.argument;

/** The `module` or `submodule` that it is in. */
export const unitOf = (sketch: Sketch): Sketch =>
  sketch.parent?.parent ? unitOf(sketch.parent) : sketch;

export type Spot =
  | { readonly part: 'keyword'; readonly block: Sketch; readonly statement?: Sketch }
  | { readonly part: 'argument'; readonly statement: Sketch };

export function spotAt(block: Sketch, offset: number): Spot {
  const statement = block.children.findLast(({ start }) => start <= offset);
  if (!statement) return { part: 'keyword', block };
  const { start, keyword, headEnd, terminator, blockEnd = -1, source } = statement;
  if (offset <= start + keyword.length) return { part: 'keyword', block, statement };
  const lineEnd = source.text.indexOf('\n', headEnd);
  if (offset <= (terminator ?? (lineEnd < 0 ? Infinity : lineEnd)))
    return { part: 'argument', statement };
  return offset <= blockEnd ? spotAt(statement, offset) : { part: 'keyword', block };
}

/** The name around an offset, with its prefix. */
export function wordAt(text: string, offset: number): { word: string; start: number; end: number } {
  let [start, end] = [offset, offset];
  while (/[\w.:-]/.test(text[start - 1] ?? '')) start--;
  while (/[\w.:-]/.test(text[end] ?? '')) end++;
  return { word: text.slice(start, end), start, end };
}
