import { type ChecksOf, optionsOf, TEXT, TEXTS, warn } from '../arguments/checks.js';
import { MODEL_CHECKS, type ModelOptions } from '../compile-model.js';
import type { Diagnostic } from '../error.js';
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

const checkOptions = optionsOf(
  {
    files: TEXTS,
    modules: TEXTS,
    searchPath: TEXTS,
    extData: TEXT,
    ...MODEL_CHECKS,
  } satisfies ChecksOf<LoadModelOptions>,
  { mistaken: { yang: 'files', path: 'searchPath' } },
);

/** Throws a `YangError` if a module is invalid, and Node's own error if a file cannot be read. */
export function loadModel(options: LoadModelOptions): Model {
  checkOptions(options ?? null, 'loadModel: options');
  if (!options.files && !options.modules)
    warn('loadModel: options has neither "files" nor "modules".');
  const warnings: Diagnostic[] = [];
  const onWarning = (warning: Diagnostic) => warnings.push(warning);
  return new Model(loadWithMounts(loadSchema, { ...options, onWarning }), warnings);
}
