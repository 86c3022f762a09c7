import type { ValueContext } from '../schema/schema.js';

/** V8 copies a shorter substring, and makes a longer one a view of its source. */
const SHORTEST_VIEW = 13;

/** The same text in storage of its own, so that a value does not keep its document in memory. */
export function detach(text: string): string {
  return text.length < SHORTEST_VIEW ? text : [text.charAt(0), text.slice(1)].join('');
}

const isSpace = (code: number) => code === 0x20 || code === 0x0a || code === 0x09 || code === 0x0d;

/** Only XML's white space: a no-break space is part of the value. */
export function trimSpace(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && isSpace(text.charCodeAt(start))) start++;
  while (end > start && isSpace(text.charCodeAt(end - 1))) end--;
  return end - start === text.length ? text : text.slice(start, end);
}

/** The text of a value that is not of type string. */
export function tokenOf(input: string, context: ValueContext): string {
  return context.encoding === 'xml' ? trimSpace(input) : input;
}
