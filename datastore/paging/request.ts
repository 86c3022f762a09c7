// draft-ietf-netconf-list-pagination 3.1 and 3.2.
import { YangError } from '../../yang/error.js';

export const PAGINATION_MODULE = 'ietf-list-pagination';
export const DIRECTIONS = ['forwards', 'backwards'] as const;

/** In the order in which they apply. All but the last need a read that ends at a whole list. */
export interface PageRequest {
  /** XPath, with module names as prefixes and the entry as its context. */
  readonly where?: string;
  /** The path from an entry to a leaf, or `.` for a leaf-list. */
  readonly sortBy?: string;
  readonly locale?: string;
  readonly direction?: (typeof DIRECTIONS)[number];
  readonly cursor?: string;
  readonly offset?: number;
  readonly limit?: number;
  readonly sublistLimit?: number;
  /** An offset beyond the end gives an empty page, and not the draft's error. */
  readonly mayOvershoot?: boolean;
}

export function pagesList(request: PageRequest): boolean {
  const { where, sortBy, locale, direction, cursor, offset, limit } = request;
  return (where ?? sortBy ?? locale ?? direction ?? cursor ?? offset ?? limit) !== undefined;
}

export const isPaged = (request: PageRequest): boolean =>
  pagesList(request) || request.sublistLimit !== undefined;

type Reason = 'offset-out-of-range' | 'cursor-not-found' | 'locale-unavailable';

export function refusePage(message: string, reason?: Reason): never {
  const appTag = reason && `${PAGINATION_MODULE}:${reason}`;
  throw new YangError({ tag: 'invalid-value', message, appTag });
}

/** XPath 1.0 allows no predicate after `.`, but the draft's examples and their clients have one. */
export const withSelfSpelledOut = (where: string): string =>
  where.replace(
    /('[^']*'|"[^"]*")|(?<![\w.-])\.(?=\s*\[)/g,
    (_, literal?: string) => literal ?? 'self::node()',
  );
