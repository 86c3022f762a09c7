/** V8 copies a substring that is shorter; a longer one points into its source. */
const SHORTEST_SLICE = 13;

/** A copy of the text, so that a stored value does not keep the whole message in memory. */
export function detach(text: string): string {
  return text.length < SHORTEST_SLICE ? text : [text[0], text.slice(1)].join('');
}
