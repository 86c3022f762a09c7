// From a line to its words, and from any text to a word that reads back as that text.
import { terminalSafe } from '../../cli/output.js';

export interface Word {
  readonly text: string;
  /** Its place in the line. */
  readonly start: number;
  readonly end: number;
  /** A quoted word means only itself: it is no mark, and is short for nothing. */
  readonly isQuoted: boolean;
  /** The line ends before its closing quote. */
  readonly isOpen?: boolean;
}

/** What the user asked for cannot be done. The message is a sentence for that user. */
export class Refusal extends Error {
  constructor(
    message: string,
    readonly word?: Word,
  ) {
    super(message);
  }
}

export const isMark = (word: Word | undefined, mark: string): boolean =>
  word?.text === mark && !word.isQuoted;

const ESCAPED: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t' };

/** Any other backslash stays, so that a regular expression needs no doubled ones. */
const unescape = (text: string) =>
  text.replace(/\\(u[\da-fA-F]{4}|[nrt"\\])/g, (_, code: string) =>
    code.length > 1 ? String.fromCharCode(parseInt(code.slice(1), 16)) : (ESCAPED[code] ?? code),
  );

/** A quote opens, and `#` starts a comment, only at the start of a word. */
export function splitWords(line: string): Word[] {
  const words: Word[] = [];
  const next = /[|;"'#]|[^ \t|;]+/g;
  for (let match; (match = next.exec(line)) && match[0] !== '#';) {
    const { 0: text, index: start } = match;
    const isQuoted = text === '"' || text === "'";
    const word = isQuoted ? quotedAt(line, start) : { text, start, end: next.lastIndex, isQuoted };
    words.push(word);
    next.lastIndex = word.end;
  }
  return words;
}

function quotedAt(line: string, start: number): Word {
  const hasEscapes = line[start] === '"';
  let at = start + 1;
  while (at < line.length && line[at] !== line[start])
    at += hasEscapes && line[at] === '\\' ? 2 : 1;
  const inside = line.slice(start + 1, at);
  const text = hasEscapes ? unescape(inside) : inside;
  return { text, start, end: at + 1, isQuoted: true, isOpen: at >= line.length };
}

/** The commands of a line, which `;` parts. */
export function splitCommands(words: readonly Word[]): Word[][] {
  const commands: Word[][] = [[]];
  for (const word of words) {
    if (isMark(word, ';')) commands.push([]);
    else commands.at(-1)?.push(word);
  }
  return commands;
}

/** Those that have words. */
export function commandsOf(line: string): Word[][] {
  // A decoder puts this in place of bytes that it cannot read.
  if (line.includes('\ufffd'))
    throw new Refusal('The line is not UTF-8. Write U+FFFD itself as "\\ufffd".');
  return splitCommands(splitWords(line)).filter(({ length }) => length > 0);
}

const NEEDS_QUOTES = /^$|[^\p{L}\p{N}_.:/@%+=,-]/u;

/** It holds nothing that could drive a terminal. */
export function quote(text: string): string {
  if (!NEEDS_QUOTES.test(text)) return text;
  const escaped = text.replace(/["\\]/g, '\\$&').replaceAll('\r', '\\r').replaceAll('\t', '\\t');
  return `"${terminalSafe(escaped).replaceAll('\ufffd', '\\ufffd')}"`;
}
