import type { Place } from '../codec/decoding.js';
import type { Extent } from './extent.js';

export type JsonScalar = string | number | boolean | null;
export type JsonValue = JsonScalar | readonly JsonValue[] | JsonObject;

export interface JsonObject {
  readonly [name: string]: JsonValue;
}

/**
 * Stands before one JSON value, in text or in plain objects. Each value is taken exactly once, by
 * the method for its kind, by `text` or by `skip`.
 */
export interface JsonCursor {
  kind(): 'object' | 'array' | 'scalar';
  place(): Place;
  scalar(): JsonScalar;
  /** The last number that `scalar` gave, as it was written. */
  readonly lastNumber?: string;
  /** Calls `visit` with the cursor before each member's value. */
  members(visit: (name: string, place: Place) => void): void;
  items(visit: (index: number) => void): void;
  /** The value as JSON text, without white space. */
  text(): string;
  skip(): void;
  /** Looks ahead in text, as far as `mostValues` and one more. */
  extent?(mostValues: number): Extent;
  /** Another cursor before the same value. */
  fork(): JsonCursor;
  /** Looks ahead in an object for the members whose names start with `@` (RFC 7952 5.2). */
  metadata(): Map<string, JsonCursor> | undefined;
}
