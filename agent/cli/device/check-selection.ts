// A filter that names no node selects nothing, and no server complains of it (RFC 6241 6.4.2).
import { RpcError } from '../../../client/index.js';
import type { PathPattern, PathStep } from '../../../yang/data/path.js';
import { YangError } from '../../../yang/error.js';
import type { BranchSchema, Schema } from '../../../yang/schema/schema.js';
import { closestName, didYouMean } from '../../../yang/suggest.js';
import { moduleNameContext } from '../../../yang/types/context.js';
import { parsePathPattern } from '../../../yang/types/instance-identifier.js';
import { LITERAL } from '../../../yang/types/path-syntax.js';
import { Rejection } from '../../../yang/types/rejection.js';
import { UsageError } from '../exit-status.js';
import type { DeviceModules } from './device-modules.js';
import { withProgress } from './progress.js';
import { downloadSchema } from './whole-schema.js';

export type Selected = 'configuration' | 'state' | 'notification';

export function refuseSelection(message: string): never {
  throw new YangError({ tag: 'unknown-element', message });
}

/** Passes any path if the server's modules cannot be had. */
export async function checkPath(text: string, wanted: Selected, modules: DeviceModules) {
  const resolve = (schema: Schema) => parsePathPattern(text, moduleNameContext('text', schema));
  const named = await ifAvailable(modules.schemaFor(text));
  if (!named) return;
  let path = resolve(named);
  if (path instanceof Rejection) {
    // The node, or the one that was meant, may be mounted or come from another module.
    const whole = await ifAvailable(wholeSchema(modules));
    if (whole) path = resolve(whole);
  }
  const fault = path instanceof Rejection ? path.message : misuseOf(text, path, wanted);
  if (fault) refuseSelection(fault);
}

function misuseOf(text: string, path: PathPattern, wanted: Selected): string | undefined {
  const nodes = path.map(({ node }) => node);
  const isEvent = nodes.some(({ kind }) => kind === 'notification');
  if (wanted === 'notification') {
    const last = nodes.at(-1);
    const below = last && 'dataChildren' in last ? [...nodesBelow(last)] : [];
    return isEvent || below.some(({ kind }) => kind === 'notification')
      ? undefined
      : `${text} is no notification, and has none below it.`;
  }
  if (isEvent) return `${text} is a notification: use "yangway watch".`;
  if (nodes.some((node) => 'input' in node)) return `${text} is an operation: use "yangway rpc".`;
  return wanted === 'configuration' && nodes.some((node) => 'config' in node && !node.config)
    ? `${text} is state, not configuration: give --state.`
    : undefined;
}

/** XPath 1.0 3.7: a name is a node's unless it is an axis, a function or an operator. */
const NAME_TEST = /(?<![\w.$@-])(?:([A-Za-z_][\w.-]*):)?([A-Za-z_][\w.-]*)(?![\w.-]|\s*\(|:)/g;
const OPERATORS = ['and', 'or', 'div', 'mod'];

/** Refuses an expression with a name that no node has. */
export async function checkXpath(xpath: string, modules: DeviceModules): Promise<void> {
  const schema = await ifAvailable(wholeSchema(modules));
  if (!schema) return;
  const nodes = [...nodesBelow(schema.root)];
  const bare = xpath.replace(new RegExp(LITERAL, 'g'), "''");
  for (const [text, prefix, name = ''] of bare.matchAll(NAME_TEST)) {
    // A module that does not compile is not in the schema.
    if (OPERATORS.includes(text) || (prefix && !schema.moduleNamed(prefix))) continue;
    const names = nodes.flatMap((node) =>
      !prefix || node.module.name === prefix ? node.name : [],
    );
    if (names.includes(name)) continue;
    refuseSelection(`The server has no node "${text}".${didYouMean(closestName(name, names))}`);
  }
}

function* nodesBelow(parent: BranchSchema): Generator<PathStep['node'], void> {
  yield* parent.notifications;
  for (const node of parent.dataChildren) {
    yield node;
    if ('dataChildren' in node) yield* nodesBelow(node);
  }
}

const wholeSchema = async ({ local, session }: DeviceModules) =>
  local ?? downloadSchema(session, { server: '', onWarning: () => undefined });

function ifAvailable(schema: Promise<Schema>): Promise<Schema | undefined> {
  return withProgress('Downloading modules', schema).catch((error: unknown) => {
    if ([UsageError, YangError, RpcError].some((kind) => error instanceof kind)) return undefined;
    throw error;
  });
}
