export interface Extent {
  readonly length: number;
  /** The value itself and those inside it. An empty object or array counts twice. */
  readonly values: number;
}

const [QUOTE, COMMA, BACKSLASH] = [0x22, 0x2c, 0x5c];
const [OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = [0x5b, 0x5d, 0x7b, 0x7d];

/**
 * Measures the JSON value at `start` by its brackets alone, and stops once it is past either bound.
 * It keeps nothing, and takes no notice of faults.
 */
export function extentAt(text: string, start: number, most: Extent): Extent {
  const end = Math.min(text.length, start + most.length + 1);
  let [at, depth, values] = [start, 0, 1];
  do {
    const code = text.charCodeAt(at++);
    if (code === QUOTE) {
      for (let inner; at < end && (inner = text.charCodeAt(at++)) !== QUOTE;) {
        if (inner === BACKSLASH) at++;
      }
    } else if (code === OPEN_ARRAY || code === OPEN_OBJECT) {
      depth++;
      values++;
    } else if (code === CLOSE_ARRAY || code === CLOSE_OBJECT) depth--;
    else if (code === COMMA) values++;
  } while (depth > 0 && at < end && values <= most.values);
  return { length: at - start, values };
}
