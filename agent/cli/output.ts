import { once } from 'node:events';

/** Controls, and the marks that reorder text or break a line. */
export const UNSAFE = /[\p{Cc}\u061C\u200E\u200F\u2028-\u202E\u2066-\u2069]/gu;

/** Text from a file must not be able to drive the terminal or forge a line. */
export function terminalSafe(text: string): string {
  return text.replace(UNSAFE, (character) =>
    character === '\n' ? '\\n' : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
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
