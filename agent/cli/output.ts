import { once } from 'node:events';
import { toYaml } from '../../yang/yaml/write.js';

/** Controls, and the marks that reorder text or break a line. */
export const UNSAFE = /[\p{Cc}\u061C\u200E\u200F\u2028-\u202E\u2066-\u2069]/gu;

/** Text from a file must not be able to drive the terminal or forge a line. */
export function terminalSafe(text: string): string {
  return text.replace(UNSAFE, (character) =>
    character === '\n' ? '\\n' : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** Plain data, in lines that a terminal may be given. */
export function documentOf(value: object, format: 'json' | 'yaml'): string {
  if (format === 'yaml') return toYaml(value);
  return `${JSON.stringify(value, undefined, 2).split('\n').map(terminalSafe).join('\n')}\n`;
}

/** Each piece is one line, with its line feed. */
export function* safeLines(lines: Iterable<string>): Generator<string> {
  for (const line of lines) yield `${terminalSafe(line.slice(0, -1))}\n`;
}

export async function print(pieces: Iterable<string>): Promise<void> {
  for (const piece of pieces) {
    if (!process.stdout.write(piece)) await once(process.stdout, 'drain');
  }
}
