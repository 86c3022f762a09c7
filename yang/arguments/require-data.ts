import { YangError } from '../error.js';
import { describeValue, isObject } from './describe.js';

/** What is neither text nor an object is bad data. A `method` with several inputs says which. */
export function requireData(inputs: Readonly<Record<string, unknown>>, method?: string): void {
  for (const [name, input] of Object.entries(inputs)) {
    // A function has a message of its own, at any depth.
    if (typeof input === 'string' || typeof input === 'function' || isObject(input)) continue;
    const what = method ? `${method}: "${name}"` : `The ${name}`;
    const message = `${what} must be data, but is ${describeValue(input)}`;
    throw new YangError({ tag: 'malformed-message', message });
  }
}
