// 2.1, 2.2.2: the notifications for one path of a request, spelt as that path was.
import type { DataPath, PathStep } from '../../yang/data/path.js';
import { Branch } from '../../yang/data/tree.js';
import type { DataSchema, Schema } from '../../yang/schema/schema.js';
import { textOf } from '../../yang/types/value.js';
import { changedLeaves, type Found } from './instances.js';
import {
  type Notification,
  type Path,
  type PathElem,
  type Retrieval,
  timestampOf,
  type Update,
} from './messages.js';
import { qualifiedName, shortestName } from './names.js';
import type { PathSelection } from './selection.js';
import { type Encoding, encodingNamed, leafValue } from './values.js';

/** Well within the 4 MB that a client takes by default, and little to hold for one that is slow. */
const BYTES_PER_NOTIFICATION = 64 * 1024;
const BYTES_PER_ELEMENT = 24;

export function bytesOf({ path, val }: Update): number {
  const content = val?.json_val ?? val?.json_ietf_val ?? val?.string_val ?? val?.bytes_val;
  const elements = val?.leaflist_val?.element ?? [];
  let bytes = content?.length ?? BYTES_PER_ELEMENT;
  for (const each of elements) bytes += bytesOf({ val: each });
  for (const { key } of path?.elem ?? []) {
    bytes += BYTES_PER_ELEMENT;
    for (const name in key) bytes += key[name]?.length ?? 0;
  }
  return bytes;
}

export class NotificationWriter {
  readonly encoding: Encoding;
  private readonly prefix: Path | undefined;
  /** The steps of the last path, of which the next mostly has all but one. */
  private steps: DataPath = [];
  private elems: PathElem[] = [];

  constructor(
    private readonly schema: Schema,
    private readonly selection: PathSelection,
    request: Retrieval,
  ) {
    this.encoding = encodingNamed(request.encoding);
    const [target, origin] = [
      request.prefix?.target || undefined,
      selection.path.origin || undefined,
    ];
    this.prefix = target || origin ? { target, origin } : undefined;
  }

  empty(time: number): Notification {
    return { timestamp: timestampOf(time), prefix: this.prefix, update: [], delete: [] };
  }

  pathOf(path: DataPath, from = 0): Path {
    this.elems = path.map((step, at) =>
      step === this.steps[at] ? (this.elems[at] as PathElem) : this.elemOf(step),
    );
    this.steps = path;
    return { elem: from > 0 ? this.elems.slice(from) : this.elems };
  }

  updateOf({ path, data = null }: Found, from = 0): Update {
    const node = path.at(-1)?.node as DataSchema;
    return {
      path: this.pathOf(path, from),
      val: leafValue(this.schema, node, data, this.encoding),
    };
  }

  /** 3.5.2.1: they were all read at `time`, so they can be bundled. */
  *bundles(leaves: Iterable<Found>, time: number): Generator<Notification> {
    let [bundle, bytes] = [this.empty(time), 0];
    for (const found of leaves) {
      if (found.data instanceof Branch) {
        yield this.atomic(found.path, found.data, time);
        continue;
      }
      const update =
        found.data === undefined ? { path: this.pathOf(found.path) } : this.updateOf(found);
      if (update.val) bundle.update.push(update);
      else bundle.delete.push(update.path as Path);
      if ((bytes += bytesOf(update)) < BYTES_PER_NOTIFICATION) continue;
      yield bundle;
      [bundle, bytes] = [this.empty(time), 0];
    }
    if (bytes > 0) yield bundle;
  }

  private atomic(path: DataPath, branch: Branch, time: number): Notification {
    const prefix = { ...this.prefix, ...this.pathOf(path) };
    const leaves = changedLeaves(undefined, branch, this.selection, path);
    const update = Array.from(leaves, (found) => this.updateOf(found, path.length));
    return { ...this.empty(time), prefix, update, atomic: true };
  }

  private elemOf({ node, keys }: PathStep): PathElem {
    const name = this.nameOf(node as DataSchema);
    if (!keys || node.kind !== 'list') return { name };
    return {
      name,
      key: Object.fromEntries(node.keys.map((leaf, at) => [leaf.name, textOf(keys[at] ?? null)])),
    };
  }

  private nameOf(node: DataSchema): string {
    const { hasModuleNames, origin } = this.selection.path;
    const above = node.dataParent.kind === 'root' ? origin : node.dataParent.module.name;
    if (node.module.name === above) return node.name;
    return hasModuleNames ? qualifiedName(node) : shortestName(node);
  }
}
