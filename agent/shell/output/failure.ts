import { NetconfError, RpcError, type RpcErrorDetail } from '../../../client/errors.js';
import { YangError } from '../../../yang/error.js';
import { allModulesOf } from '../../../yang/schema/mounts.js';
import type { Schema } from '../../../yang/schema/schema.js';
import { parsePathPattern } from '../../../yang/types/instance-identifier.js';
import { Rejection } from '../../../yang/types/rejection.js';
import { formatWords } from '../language/paths.js';
import { Refusal } from '../language/words.js';
import { type Line, styled } from './line.js';

const MOST_SHOWN = 20;

/** What the user did, or the server answered. The shell can go on after it. */
export const isRefused = (error: unknown): error is Refusal | RpcError | YangError =>
  error instanceof Refusal || error instanceof RpcError || error instanceof YangError;

/** `lead` says where in a script it was. */
export function describeFailure(
  schema: Schema,
  error: Refusal | NetconfError | YangError,
  lead = '',
): Line[] {
  const faults = faultsOf(schema, error);
  const lines = faults
    .slice(0, MOST_SHOWN)
    .flatMap(({ message, place }) => [
      styled('bad', `error: ${lead}${message}`),
      ...(place ? [`  at ${place}`] : []),
    ]);
  if (faults.length > MOST_SHOWN) lines.push(`… and ${faults.length - MOST_SHOWN} more`);
  if (error instanceof RpcError && error.errors[0].appTag === 'conflict') {
    lines.push(
      'Choose with "update prefer-candidate" or "update prefer-running", or give "discard".',
    );
  }
  return lines;
}

function faultsOf(schema: Schema, error: Error): { message: string; place?: string }[] {
  if (error instanceof RpcError) {
    return error.errors.map(({ message, tag, path, pathNamespaces }) => ({
      message: `${message ?? 'The server refused.'} (${tag})`,
      place: path && wordsOfErrorPath(schema, path, pathNamespaces),
    }));
  }
  if (!(error instanceof YangError)) return [{ message: error.message }];
  return error.diagnostics.map(({ message, position, path }) => ({
    message: position?.file ? `${position.file}:${position.line}: ${message}` : message,
    place: path && formatWords(schema, path),
  }));
}

/** A prefix that is not declared is taken for a module's own. Any other path stays as it is. */
function wordsOfErrorPath(
  schema: Schema,
  text: string,
  namespaces: RpcErrorDetail['pathNamespaces'] = {},
): string {
  const resolvePrefix = (prefix?: string) =>
    allModulesOf(schema).find(({ namespace }) => namespace === namespaces[prefix ?? '']) ??
    schema.modules.find((module) => module.implemented && module.prefix === prefix) ??
    schema.moduleNamed(prefix ?? '');
  const inData = text.replace(/^\/(\w+:)?rpc\/(\w+:)?edit-config\/(\w+:)?config(?=\/)/, '');
  const path = parsePathPattern(inData, { encoding: 'xml', schema, resolvePrefix });
  return path instanceof Rejection ? text : formatWords(schema, path);
}
