export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null;

export const isThenable = (value: unknown): boolean =>
  isObject(value) && typeof value.then === 'function';

/** Also one from another realm, such as a test runner's or a frame's. */
export function isPlainObject(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || !prototype || !Object.getPrototypeOf(prototype);
}

const tagOf = (value: object) => Object.prototype.toString.call(value).slice(8, -1);

/**
 * Whether an object keeps its content elsewhere than in its members, as a Promise, a Map or a Date
 * does. To go by its members would be to take it for empty.
 */
export function isOpaque(value: object): boolean {
  if (Array.isArray(value)) return false;
  if (isThenable(value)) return true;
  if (isPlainObject(value)) return false;
  if (tagOf(value) !== 'Object' || Symbol.iterator in value || Symbol.asyncIterator in value) {
    return true;
  }
  for (const _ in value) return false;
  // A class with no fields to show, but with getters or methods that may have some.
  return Object.getOwnPropertyNames(Object.getPrototypeOf(value)).some(
    (name) => name !== 'constructor',
  );
}

/** What a value is, to end a sentence with. It shows no content, which may be a password. */
export function describeValue(value: unknown): string {
  if (value === undefined || value === null || Number.isNaN(value)) return `${String(value)}.`;
  if (isThenable(value)) return 'a Promise. Is an "await" missing?';
  if (typeof value === 'function') return 'a function. Was it meant to be called?';
  if (!isObject(value)) return `a ${typeof value}.`;
  if (Array.isArray(value)) return 'an array.';
  if (isPlainObject(value)) return 'an object.';
  return `an instance of ${value.constructor.name || tagOf(value)}.`;
}
