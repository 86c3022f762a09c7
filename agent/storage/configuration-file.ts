import { readFileSync } from 'node:fs';
import type { Branch } from '../../yang/data/tree.js';
import { checkFile } from '../../yang/document/check-file.js';
import { readSoundTree } from '../../yang/document/read-file.js';
import { sourceFileOf } from '../../yang/document/source-file.js';
import { throwIfAny } from '../../yang/error.js';
import { readBytes } from '../../yang/files/read-text.js';
import type { Validator } from '../../yang/validation/validator.js';

/** A whole, valid configuration from a file, or from standard input for `-`. */
export function readConfigurationFile(
  validator: Validator,
  file: string,
  { isStored = false } = {},
): Branch {
  const options = { type: 'config', isStored } as const;
  const source = sourceFileOf(file === '-' ? readFileSync(0) : readBytes(file), file);
  const { body } = readSoundTree(validator.schema, source, options);
  // The second pass finds the line of each violation.
  if (validator.validate(body).length > 0) throwIfAny(checkFile(validator, source, options));
  return body;
}
