import { basename } from 'node:path';
import { checkFile, type CheckOptions } from '../../../yang/document/check-file.js';
import { sourceFileOf } from '../../../yang/document/source-file.js';
import type { Diagnostic } from '../../../yang/error.js';
import type { Schema } from '../../../yang/schema/schema.js';
import { closestName, didYouMean } from '../../../yang/suggest.js';
import type { Validator } from '../../../yang/validation/validator.js';

const FIRST_MEMBER = /^(?:\s|#.*|---|%.*)*(?:\{\s*)?["']?([\w.-]+):[\w.-]+["']?\s*:/;
const ENVELOPE = /^ietf-(restconf|netconf|yang-patch|yang-instance-data)$/;
const QUALIFIER = /xmlns(?::[\w.-]+)?\s*=\s*["']([^"']*)|(?<![\w.-])([\w.-]+):[\w.-]+["']?\s*:/g;

/**
 * The namespaces or modules that would make it data. An editor shows all kinds of JSON and YAML, so
 * there only the first member counts, unless that is an envelope.
 */
export function qualifiersIn(text: string): string[] {
  const first = FIRST_MEMBER.exec(text)?.[1];
  if (!/^\s*</.test(text) && !ENVELOPE.test(first ?? '')) return first ? [first] : [];
  return Array.from(text.matchAll(QUALIFIER), ([, namespace, module]) => namespace ?? module ?? '');
}

export const isDataOf = (schema: Schema, text: string): boolean =>
  qualifiersIn(text).some(
    (each) => schema.moduleNamed(each)?.implemented ?? schema.moduleWithNamespace(each),
  );

/** So that a file which looks like data, and was not checked, does not pass for valid. */
export function whyUnchecked(schema: Schema, text: string): Diagnostic | undefined {
  const name = FIRST_MEMBER.exec(text)?.[1];
  if (name === undefined) return undefined;
  const known = schema.modules.filter(({ implemented }) => implemented).map((each) => each.name);
  const advice =
    didYouMean(closestName(name, known)) || " For the agent's own, use --with-shipped.";
  const message = `This is not checked: the module "${name}" is missing, or does not compile.${advice}`;
  return { tag: 'unknown-namespace', message };
}

function kindOf(file: string, text: string): Pick<CheckOptions, 'type' | 'partial'> {
  if (/<([\w.-]+:)?rpc-reply[\s>]/.test(text)) return { type: 'state', partial: true };
  if (/<([\w.-]+:)?edit-(config|data)[\s>]|:operation\s*=|yang-patch/.test(text))
    return { type: 'edit' };
  if (/<([\w.-]+:)?rpc[\s>]/.test(text)) return { type: 'rpc' };
  if (text.includes('eventTime')) return { type: 'notification' };
  return /(?<![a-z])(state|operational)(?![a-z])/.test(basename(file))
    ? { type: 'state', partial: true }
    : { type: 'config' };
}

export const checkData = (validator: Validator, file: string, text: string): Diagnostic[] =>
  checkFile(validator, sourceFileOf(text, file), {
    ...kindOf(file, text),
    presentModulesOnly: true,
  });
