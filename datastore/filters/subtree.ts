import type { AnyContent } from '../../yang/data/any-content.js';
import type { Schema } from '../../yang/schema/schema.js';
import type { Filter } from './filter.js';

/** RFC 6241 6. `content` is what `<filter>` holds, in XML or JSON. */
export declare function subtreeFilter(content: AnyContent, schema: Schema): Filter;
