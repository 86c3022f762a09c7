// What follows `|`.
import { YangError } from '../../../yang/error.js';
import { compilePattern } from '../../../yang/patterns/compile-pattern.js';
import { hint, type Reader } from '../language/reader.js';
import { Refusal, type Word } from '../language/words.js';
import type { Format, FormatName } from './data.js';

export interface Pipes {
  format?: Format;
  /** A line is kept if all of them pass it. */
  readonly tests: ((line: string) => boolean)[];
  counts?: boolean;
  isUnpaged?: boolean;
}

const FORMATS: Readonly<Record<FormatName, string>> = {
  tree: 'As an indented tree',
  table: 'As a table, of all columns or of those that you name',
  set: 'As set commands, which load back',
  json: 'As JSON (RFC 7951)',
  yaml: 'As YAML, with the names and values of JSON',
  xml: 'As XML',
  compare: 'What a commit would change',
};

const FILTERS = [
  { name: 'match', help: 'Only the lines that match a pattern' },
  { name: 'except', help: 'Only the lines that do not match a pattern' },
  { name: 'count', help: 'Only the number of lines' },
  { name: 'no-more', help: 'Without pausing after each screen' },
] as const;

/** No line may keep the agent's thread for more than a few milliseconds. */
const MOST_STEPS = 200_000;
const MOST_PATTERNS = 8;
const LONGEST_PATTERN = 1000;

export function readPipes(reader: Reader, names: readonly FormatName[]): Pipes {
  const pipes: Pipes = { tests: [] };
  const formats = names.map((name) => ({ name, help: FORMATS[name] }));
  const display = formats.length > 0 ? [{ name: 'display', help: 'In another form' } as const] : [];
  while (!pipes.counts && reader.mark('|', 'Filter the output, or choose its form')) {
    const word = reader.peek();
    let { name } = reader.choose('a filter or form of this output', [
      ...formats,
      ...display,
      ...FILTERS,
    ]);
    if (name === 'display') ({ name } = reader.choose('a form of this output', formats));
    if (name === 'count') pipes.counts = true;
    else if (name === 'no-more') pipes.isUnpaged = true;
    else if (name === 'match' || name === 'except') {
      if (pipes.tests.length === MOST_PATTERNS)
        throw new Refusal(`A command has at most ${MOST_PATTERNS} patterns.`, word);
      const matches = matcherOf(
        reader.take('a pattern', () => [hint('pattern', 'A regular expression')]),
      );
      pipes.tests.push(name === 'match' ? matches : (line) => !matches(line));
    } else if (pipes.format)
      throw new Refusal(`The output is already "${pipes.format.name}".`, word);
    else pipes.format = { name, columns: name === 'table' ? readColumns(reader) : undefined };
  }
  return pipes;
}

function readColumns(reader: Reader): string[] {
  const columns = [];
  while (reader.peek(() => [hint('column', 'A heading of the table')]))
    columns.push(reader.take('').text);
  return columns;
}

/** It ignores case unless the pattern has a capital. The engine is the one that never backtracks. */
function matcherOf(word: Word): (line: string) => boolean {
  const { text } = word;
  const fold =
    text === text.toLowerCase() ? (line: string) => line.toLowerCase() : (line: string) => line;
  if (!/[\\^$.|?*+()[\]{}]/.test(text)) return (line) => fold(line).includes(text);
  let left = MOST_STEPS;
  const spend = (steps: number) => {
    if ((left -= steps) < 0)
      throw new Refusal('The pattern takes too much work: use a simpler one.', word);
  };
  try {
    if (text.length > LONGEST_PATTERN) spend(Infinity);
    const matches = compilePattern(`[\\s\\S]*(${text})[\\s\\S]*`, { anchored: true, spend });
    return (line) => {
      left = MOST_STEPS + 16 * line.length;
      return matches(fold(line));
    };
  } catch (error) {
    if (!(error instanceof YangError)) throw error;
    throw new Refusal(`"${text}" is not a regular expression.`, word);
  }
}
