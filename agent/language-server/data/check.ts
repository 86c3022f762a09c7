import { basename } from 'node:path';
import { checkFile, type CheckOptions } from '../../../yang/document/check-file.js';
import { sourceFileOf } from '../../../yang/document/source-file.js';
import type { Diagnostic } from '../../../yang/error.js';
import type { Schema } from '../../../yang/schema/schema.js';
import type { Validator } from '../../../yang/validation/validator.js';

/** The namespaces and the modules that its names have. */
export const qualifiersIn = (text: string): string[] =>
  Array.from(
    text.matchAll(/xmlns(?::[\w.-]+)?\s*=\s*["']([^"']*)|(?<![\w.-])([\w.-]+):[\w.-]+["']?\s*:/g),
    ([, namespace, module]) => namespace ?? module ?? '',
  );

/** An editor shows all kinds of JSON, YAML and XML, most of which is no business of ours. */
export const isDataOf = (schema: Schema, text: string): boolean =>
  qualifiersIn(text).some((each) => schema.moduleNamed(each) ?? schema.moduleWithNamespace(each));

function kindOf(file: string, text: string): Pick<CheckOptions, 'type' | 'partial'> {
  if (/<([\w.-]+:)?rpc-reply[\s>]/.test(text)) return { type: 'state', partial: true };
  if (/<([\w.-]+:)?edit-(config|data)[\s>]|:operation\s*=|yang-patch/.test(text))
    return { type: 'edit' };
  if (/<([\w.-]+:)?rpc[\s>]/.test(text)) return { type: 'rpc' };
  if (text.includes('eventTime')) return { type: 'notification' };
  return /state|operational/.test(basename(file))
    ? { type: 'state', partial: true }
    : { type: 'config' };
}

export const checkData = (validator: Validator, file: string, text: string): Diagnostic[] =>
  checkFile(validator, sourceFileOf(text, file), {
    ...kindOf(file, text),
    presentModulesOnly: true,
  });
