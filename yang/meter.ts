import type { Work } from './work.js';

/** Is told of memory before it is taken, and refuses by throwing. */
export interface Meter {
  charge(bytes: number): void;
}

const LONG_TEXT = 1024;
/** A long text is copied as it is checked, stored and sent, at up to two bytes a character. */
const BYTES_PER_LONG_CHARACTER = 8;
/** Escaping makes a character up to six, and V8 keeps a note of each place meanwhile. */
const BYTES_PER_ESCAPE = 48;
const ESCAPED = new Set([...'&<>"\\\r\n\t'].map((character) => character.charCodeAt(0)));
const ANY_ESCAPED = /[&<>"\\\r\n\t]/;

/** For a text that is kept, and later written in either encoding. */
export function chargeText(meter: Meter, text: string): void {
  if (text.length < LONG_TEXT) return meter.charge(32 + 2 * text.length);
  meter.charge(BYTES_PER_LONG_CHARACTER * text.length);
  let escapes = 0;
  for (let at = text.search(ANY_ESCAPED); at >= 0 && at < text.length; at++) {
    if (ESCAPED.has(text.charCodeAt(at))) escapes++;
  }
  meter.charge(BYTES_PER_ESCAPE * escapes);
}

/** Charges `bytes` wherever the work yields. */
export function* metered<T>(work: Work<T>, bytes: number, meter: Meter | undefined): Work<T> {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
    meter?.charge(bytes);
    yield;
  }
}
