// The RPCs of yangway-history, where the server has them.
import { childNamed } from '../../../datastore/tree/named-child.js';
import type { Decoding } from '../../../yang/codec/decoding.js';
import { ResourceBuilder } from '../../../yang/codec/resource-builder.js';
import { Branch, type Entries } from '../../../yang/data/tree.js';
import { parseApiPath } from '../../../yang/document/api-path.js';
import type { Change } from '../../../yang/edit/diff.js';
import type { Placement } from '../../../yang/edit/edit.js';
import type { Value } from '../../../yang/types/value.js';
import { DataSink } from '../../../yang/xml/data-sink.js';
import { elementSink } from '../../../yang/xml/element.js';
import type { XmlSink } from '../../../yang/xml/sink.js';
import { Refusal } from '../language/words.js';
import type { Device } from './device.js';
import type { Diversion } from './reply-decoder.js';

export const HISTORY = 'yangway-history';
const NO_LIMIT = 2 ** 32 - 1;

export function callHistory(
  device: Device,
  name: string,
  input: Record<string, Value> = {},
  divert?: Diversion,
): Promise<Branch> {
  const node = device.rpcNamed(HISTORY, name);
  let body = node && new Branch(node.input);
  for (const [leaf, value] of Object.entries(input)) {
    const child = node?.input.dataChild(HISTORY, leaf);
    body = child && body?.with(child, value);
  }
  if (!node || !body)
    throw new Refusal('This server keeps no history of commits that the shell can use.');
  return device.call([{ node }], body, divert);
}

/** The output of an RPC that gives a diff, and that diff. */
export async function callForChanges(
  device: Device,
  name: string,
  input: Record<string, Value> = {},
) {
  const changes: Change[] = [];
  const output = await callHistory(device, name, { ...input, limit: NO_LIMIT }, (tag, decoding) =>
    tag.name === 'change' ? changeSink(decoding, (change) => changes.push(change)) : undefined,
  );
  return { output, changes };
}

export const entriesIn = (parent: Branch, name: string): Iterable<Branch> =>
  (parent.get(childNamed(parent.schema, name)) as Entries<Branch> | undefined) ?? [];

const BYTES_PER_CHANGE = 512;

/** The target comes first, so `before` and `after`, which may be a whole tree, are decoded as they arrive. */
function changeSink(decoding: Decoding, done: (change: Change) => void): XmlSink {
  const leaves = new Map<string, string>();
  const sides = new Map<string, ResourceBuilder>();
  const pathIn = (leaf: string) => parseApiPath(decoding.schema, leaves.get(leaf) ?? '');
  decoding.charge(BYTES_PER_CHANGE);
  return {
    open(tag) {
      if (tag.name !== 'before' && tag.name !== 'after')
        return elementSink(tag, ({ text }) => leaves.set(tag.name, text));
      const builder = new ResourceBuilder(decoding, pathIn('target').slice(0, -1));
      sides.set(tag.name, builder);
      return new DataSink(builder);
    },
    close() {
      const path = pathIn('target');
      const [before, after] = ['before', 'after'].map(
        (side) => sides.get(side)?.resource(path).content,
      );
      const where = leaves.get('where');
      const placement =
        where &&
        ({ where, ...(where === 'after' && { point: pathIn('point').at(-1)?.keys }) } as Placement);
      done({
        kind: leaves.get('operation') as Change['kind'],
        path,
        before,
        after,
        ...(placement && { placement }),
      });
    },
  };
}
