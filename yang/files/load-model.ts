import type { ModelOptions } from '../compile-model.js';
import { Model } from '../model.js';
import { loadWithMounts } from './load-mounts.js';
import { loadSchema } from './load-schema.js';

export interface LoadModelOptions extends ModelOptions {
  /** Module files to implement. A folder stands for the `.yang` files in it. */
  readonly files?: readonly string[];
  /** More modules to implement, as `name` or `name@revision`. */
  readonly modules?: readonly string[];
  /** Folders to search, after the importing module's own and before the shipped modules. */
  readonly searchPath?: readonly string[];
  /** A file with `schema-mounts` and the YANG library of what is mounted (RFC 8528). */
  readonly extData?: string;
}

/** Throws a `YangError` if a module is invalid, and Node's own error if a file cannot be read. */
export function loadModel(options: LoadModelOptions): Model {
  return new Model(loadWithMounts(loadSchema, options));
}
