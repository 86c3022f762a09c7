import type { Annotations, Instance } from '../data/tree.js';
import { type DataPath, entryKeyOf, formatPath } from '../data/path.js';
import { YangError } from '../error.js';
import type {
  BranchSchema,
  DataSchema,
  LeafListSchema,
  LeafSchema,
  Schema,
} from '../schema/schema.js';
import type { Value } from '../types/value.js';
import { BranchBuilder, type InnerSchema, keysOf } from './branch-builder.js';
import type { Decoding, Place } from './decoding.js';

/** One node with its content. */
export interface Resource {
  readonly path: DataPath;
  readonly content: Instance;
  /** Of content that is no branch. */
  readonly annotations?: Annotations;
}

/** The node that holds children at `path`. Throws a YangError if there is none. */
export function branchSchemaAt(schema: Schema, path: DataPath): BranchSchema {
  const step = path.at(-1);
  if (!step) return schema.root;
  const { node } = step;
  if (node.kind === 'container' || (node.kind === 'list' && entryKeyOf(step) !== undefined))
    return node;
  const message = `The ${node.kind} "${node.name}" is not a container or a list entry: it takes no child.`;
  throw new YangError({ tag: 'invalid-value', message, path });
}

/** Takes exactly one child of the node at `parentPath`, as a RESTCONF body holds (RFC 8040 4.4.1). */
export class ResourceBuilder extends BranchBuilder {
  private found: Resource | undefined;

  /** `assumedKeys` stand in for those that a list entry leaves out. */
  constructor(
    decoding: Decoding,
    parentPath: DataPath,
    private readonly assumedKeys: readonly Value[] = [],
  ) {
    super(decoding, branchSchemaAt(decoding.schema, parentPath), parentPath);
  }

  /** Throws a YangError with every fault, or if the resource is not the one at `target`. */
  resource(target?: DataPath): Resource {
    this.decoding.throwIfFailed();
    const { found } = this;
    if (!found) {
      const message = 'The body holds no data node.';
      throw new YangError({ tag: 'invalid-value', message, path: target ?? this.path });
    }
    if (target && formatPath(target) !== formatPath(found.path)) {
      const message = `The content is ${formatPath(found.path)}, but the target is ${formatPath(target)}.`;
      throw new YangError({ tag: 'invalid-value', message, path: target });
    }
    return found;
  }

  protected override builderFor(node: InnerSchema, place: Place): BranchBuilder {
    if (node.kind !== 'list') return super.builderFor(node, place);
    const entry = new AssumingBuilder(this.decoding, node, this, place);
    entry.assumedKeys = this.assumedKeys.slice(0, node.keys.length);
    return entry;
  }

  protected override add(
    node: DataSchema,
    content: Instance,
    place: Place,
    annotations?: Annotations,
  ): void {
    if (this.found) {
      const message = `The body must hold exactly one node or entry; "${node.name}" is a second.`;
      return this.report({ tag: 'invalid-value', message }, place, node);
    }
    const keys = keysOf(node, content);
    const path = [...this.path, keys ? { node, keys } : { node }];
    this.found = { path, content, ...(annotations?.size && { annotations }) };
  }

  protected override addDefault(node: LeafSchema | LeafListSchema, value: Value, place: Place) {
    this.add(node, value, place);
  }
}

class AssumingBuilder extends BranchBuilder {
  assumedKeys: readonly Value[] = [];

  override close(): void {
    this.assumedKeys.forEach((key, slot) => {
      if (this.slots[slot] === undefined) this.slots[slot] = key;
    });
    super.close();
  }
}
