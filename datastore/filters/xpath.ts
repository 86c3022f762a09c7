import type { Schema } from '../../yang/schema/schema.js';
import type { Filter } from './filter.js';

/** RFC 6241 8.9. A prefix that `namespaceOf` does not know is the name of a module. */
export declare function xpathFilter(
  text: string,
  schema: Schema,
  namespaceOf?: (prefix: string) => string | undefined,
): Filter;
