// The RPCs of yangway-history, where the server has them.
import { type DataPath } from '../../../yang/data/path.js';
import { type AnyContent, Branch, type Entries, type Instance } from '../../../yang/data/tree.js';
import { parseApiPath } from '../../../yang/document/api-path.js';
import { decodeTarget } from '../../../yang/document/resource.js';
import type { Change } from '../../../yang/edit/diff.js';
import type { Placement } from '../../../yang/edit/edit.js';
import type { Schema } from '../../../yang/schema/schema.js';
import type { Value } from '../../../yang/types/value.js';
import type { Work } from '../../../yang/work.js';
import { childNamed, valueIn } from '../../../datastore/tree/named-child.js';
import { Refusal } from '../language/words.js';
import type { Device } from './device.js';

export const HISTORY = 'yangway-history';
const NO_LIMIT = 2 ** 32 - 1;

export function callHistory(
  device: Device,
  name: string,
  input: Record<string, Value> = {},
): Promise<Branch> {
  const node = device.rpcNamed(HISTORY, name);
  let body = node && new Branch(node.input);
  for (const [leaf, value] of Object.entries(input)) {
    const child = node?.input.dataChild(HISTORY, leaf);
    body = child && body?.with(child, value);
  }
  if (!node || !body)
    throw new Refusal('This server keeps no history of commits that the shell can use.');
  return device.call([{ node }], body);
}

/** The output of an RPC that gives a diff, and that diff. */
export async function callForChanges(
  device: Device,
  name: string,
  input: Record<string, Value> = {},
) {
  const output = await callHistory(device, name, { ...input, limit: NO_LIMIT });
  return { output, changes: await device.work(changesIn(device.schema, output)) };
}

export const entriesIn = (parent: Branch, name: string): Iterable<Branch> =>
  (parent.get(childNamed(parent.schema, name)) as Entries<Branch> | undefined) ?? [];

function* changesIn(schema: Schema, output: Branch): Work<Change[]> {
  const changes: Change[] = [];
  for (const entry of entriesIn(output, 'change')) {
    const pathIn = (leaf: string) => parseApiPath(schema, valueIn<string>(entry, leaf) ?? '');
    const path = pathIn('target');
    const where = valueIn<Placement['where']>(entry, 'where');
    changes.push({
      kind: valueIn(entry, 'operation') as Change['kind'],
      path,
      before: yield* contentOf(schema, path, entry, 'before'),
      after: yield* contentOf(schema, path, entry, 'after'),
      placement:
        where &&
        ({ where, ...(where === 'after' && { point: pathIn('point').at(-1)?.keys }) } as Placement),
    });
    yield;
  }
  return changes;
}

function* contentOf(
  schema: Schema,
  path: DataPath,
  change: Branch,
  side: string,
): Work<Instance | undefined> {
  const source = (change.get(childNamed(change.schema, side)) as AnyContent | undefined)?.source;
  if (!source || !('text' in source)) return undefined;
  return (yield* decodeTarget(schema, path, source.text, { encoding: source.encoding })).content;
}
