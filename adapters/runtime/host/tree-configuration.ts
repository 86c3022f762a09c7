import type { Branch } from '../../../yang/data/tree.js';
import type { DataPath } from '../../../yang/data/path.js';
import { parseApiPath } from '../../../yang/document/api-path.js';
import { YangError } from '../../../yang/error.js';
import type { DataSchema, Schema } from '../../../yang/schema/schema.js';
import { AccessibleTree } from '../../../yang/xpath/accessible-tree.js';
import type { Cursor } from '../../../yang/xpath/cursor.js';
import type { Configuration, Configured } from '../contract/changes.js';
import type { Keys } from '../contract/model.js';
import { plainObject } from './plain-object.js';
import { instancePath } from './schema-path.js';

type Members = Record<string, unknown>;

const NO_KEYS: Keys = [];

function keysTo({ parent, branch, key }: Cursor): Keys {
  const above = parent ? keysTo(parent) : NO_KEYS;
  if (key === undefined || !branch) return above;
  return above.length === 0 ? branch.keyValues : above.concat(branch.keyValues);
}

/** A container or a list entry as an adapter sees it. */
export class ConfiguredNode implements Configured<Members> {
  private converted: Members | undefined;
  private knownKeys: Keys | undefined;

  constructor(
    private readonly tree: AccessibleTree,
    private readonly cursor: Cursor,
  ) {}

  get keys(): Keys {
    return (this.knownKeys ??= keysTo(this.cursor));
  }

  get value(): Members {
    return (this.converted ??= plainObject(this.tree, this.cursor) as Members);
  }

  refusal(message: string, below = ''): Error {
    const path = parseApiPath(this.tree.schema, below, this.cursor.path);
    return new YangError({ tag: 'invalid-value', message, path });
  }
}

/** One version of running. */
export class TreeConfiguration implements Configuration {
  readonly tree: AccessibleTree;

  constructor(schema: Schema, root: Branch) {
    this.tree = new AccessibleTree(schema, root, { state: false });
  }

  get(path: string, ...keys: Keys): Members | undefined {
    const steps = instancePath(this.tree.schema, path, keys);
    if (steps.some((step) => step.node.kind === 'list' && !step.keys)) {
      throw new Error(`get('${path}') needs the keys of every list along the path.`);
    }
    const cursor = this.tree.at(steps);
    return cursor && (plainObject(this.tree, cursor) as Members);
  }

  *all(path: string, ...keys: Keys): Generator<ConfiguredNode, void> {
    const steps = instancePath(this.tree.schema, path, keys);
    for (const cursor of this.below(this.tree.root, steps)) {
      const node = new ConfiguredNode(this.tree, cursor);
      // The keys may end within those of one list.
      if (keys.every((key, index) => String(key) === String(node.keys[index]))) yield node;
    }
  }

  private *below(parent: Cursor, [step, ...rest]: DataPath): Generator<Cursor, void> {
    if (!step) {
      yield parent;
      return;
    }
    const found = step.keys
      ? [this.tree.at([step], parent)]
      : this.tree.instances(parent, step.node as DataSchema);
    for (const cursor of found) if (cursor) yield* this.below(cursor, rest);
  }
}
