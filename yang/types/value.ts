/**
 * A leaf's value, checked and canonical, in the shape that RFC 7951 gives it: a number for integers
 * of up to 32 bits, a boolean, null for `empty`, and a string for all else. 64-bit and decimal64
 * values are strings, so they never pass through a float. Identities and instance-identifiers are
 * qualified by module name. Two values of one type are equal when they are `===`.
 */
export type Value = string | number | boolean | null;

/** The canonical form (RFC 7950 9.1), with module names as prefixes. */
export function textOf(value: Value): string {
  if (typeof value === 'string') return value;
  return value === null ? '' : String(value);
}
