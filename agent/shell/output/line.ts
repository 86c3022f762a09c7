import { terminalSafe } from '../../cli/output.js';
import type { Tone } from '../../views/format.js';

export type Style = Tone | 'heading';
export type Span = string | { readonly text: string; readonly style: Style };

/** Any text. Only `paint` turns it into what a terminal gets. */
export type Line = string | readonly Span[];
export type Lines = Iterable<Line>;

const SGR: Readonly<Record<Style, number>> = { good: 32, warn: 33, bad: 31, idle: 2, heading: 1 };

export const styled = (style: Style, text: string): Line => [{ text, style }];

export const plainText = (line: Line): string =>
  typeof line === 'string'
    ? line
    : line.map((span) => (typeof span === 'string' ? span : span.text)).join('');

/** Without a line feed, and with no control character but those of its colours. */
export function paint(line: Line, hasColour: boolean): string {
  if (typeof line === 'string' || !hasColour) return terminalSafe(plainText(line));
  return line
    .map((span) =>
      typeof span === 'string'
        ? terminalSafe(span)
        : `\x1b[${SGR[span.style]}m${terminalSafe(span.text)}\x1b[0m`,
    )
    .join('');
}

/** https://no-color.org */
export const wantsColour = ({ NO_COLOR, TERM }: { NO_COLOR?: string; TERM?: string }): boolean =>
  !NO_COLOR && TERM !== 'dumb';

const NARROW = /^[ -~]*$/;
const WIDE =
  /[\p{Emoji_Presentation}\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff01-\uff60\u{20000}-\u{3fffd}]/u;

/** In a terminal's cells. */
export function widthOf(text: string): number {
  if (NARROW.test(text)) return text.length;
  let width = 0;
  for (const character of terminalSafe(text)) {
    if (!/[\p{Mn}\p{Cf}]/u.test(character)) width += WIDE.test(character) ? 2 : 1;
  }
  return width;
}

export function* linesOf(pieces: Iterable<string>): Generator<string, void> {
  let rest = '';
  for (const piece of pieces) {
    const lines = (rest + piece).split('\n');
    rest = lines.pop() ?? '';
    yield* lines;
  }
  if (rest !== '') yield rest;
}
