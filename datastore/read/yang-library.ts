import type { Schema } from '../../yang/schema/schema.js';
import type { DatastoreName } from './request.js';
import type { StateSources } from './state-sources.js';

/** `content-id`, and `module-set-id` too. */
export declare function contentIdOf(schema: Schema): string;

export declare function registerYangLibrary(
  state: StateSources,
  schema: Schema,
  datastores: readonly DatastoreName[],
): void;
