import type { BranchSchema } from '../../yang/schema/nodes.js';
import type { Filter } from './filter.js';

/** RFC 8040 4.8.3. Throws `invalid-value`. */
export declare function fieldsFilter(text: string, target: BranchSchema): Filter;
