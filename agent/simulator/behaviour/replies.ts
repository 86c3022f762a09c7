import { isNonPresence } from '../../../datastore/filters/reshape.js';
import type { Invocation } from '../../../datastore/operations.js';
import { isDefault } from '../../../datastore/read/defaults.js';
import { type DataPath, entryKeyOf } from '../../../yang/data/path.js';
import { Branch, type Instance } from '../../../yang/data/tree.js';
import { type Change, diff } from '../../../yang/edit/diff.js';
import { type Diagnostic, YangError } from '../../../yang/error.js';
import type { DataSchema } from '../../../yang/schema/schema.js';

/** One canned answer, and the calls that get it. */
export interface Reply {
  /** Ends in the RPC or action. A list without keys stands for any of its entries. */
  readonly path: DataPath;
  /** What the call's input must have, at least. */
  input?: Branch;
  output?: Branch;
  error?: Diagnostic;
}

/** The first reply that fits the call. */
export function answer(replies: readonly Reply[], { path, input }: Invocation): Branch | undefined {
  const reply = replies.find((each) => isAt(each.path, path) && holds(input, each.input));
  if (reply?.error) throw new YangError(reply.error);
  if (reply) return reply.output;
  const message = `The simulated device has no reply that fits this call of "${path.at(-1)?.node.name}".`;
  throw new YangError({ tag: 'operation-failed', message, path });
}

const isAt = (pattern: DataPath, path: DataPath) =>
  pattern.every((step, at) => {
    const actual = path[at];
    return actual?.node === step.node && (!step.keys || entryKeyOf(step) === entryKeyOf(actual));
  });

/** The input may have more, and may leave out what is the default. */
function holds(input: Branch, wanted: Branch | undefined): boolean {
  const isHarmless = ({ kind, path, before }: Change): boolean => {
    const node = path.at(-1)?.node as DataSchema;
    if (kind !== 'delete') return kind !== 'update';
    if (!(before instanceof Branch)) return isDefault(node, before as Instance);
    return isNonPresence(node) && holds(new Branch(before.schema), before);
  };
  return !wanted || [...diff(wanted, input)].every(isHarmless);
}
