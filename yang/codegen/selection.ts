import type { DataPath, PathStep } from '../data/path.js';
import { YangError } from '../error.js';
import type { BranchSchema, DataSchema, RootSchema, Schema } from '../schema/schema.js';
import { moduleNameContext } from '../types/context.js';
import { parsePathPattern } from '../types/instance-identifier.js';
import { Rejection } from '../types/rejection.js';

type PathNode = PathStep['node'];

/** A node that holds others and so gets a type of its own. */
export interface Site {
  readonly node: Exclude<PathNode, { kind: 'leaf' | 'leaf-list' | 'anydata' | 'anyxml' }>;
  readonly path: DataPath;
}

function resolve(text: string, schema: Schema): PathNode[] {
  const path = parsePathPattern(text, moduleNameContext('json', schema));
  if (!(path instanceof Rejection)) return path.map(({ node }) => node);
  throw new YangError({
    tag: 'invalid-value',
    message: path.message,
    value: text,
    ...path.details,
  });
}

/** The part of a schema that types are wanted for: some subtrees, and the way to them. */
export class Selection {
  /** Undefined stands for the root. */
  private readonly tops: Set<PathNode | undefined>;
  private readonly onTheWay: Set<PathNode>;

  constructor(schema: Schema, paths: readonly string[]) {
    const resolved = paths.map((text) => resolve(text, schema));
    this.tops = new Set(resolved.map((nodes) => nodes.at(-1)));
    this.onTheWay = new Set(resolved.flat());
  }

  get isEverything(): boolean {
    return this.tops.has(undefined);
  }

  /** Whether the node is in one of the subtrees. */
  covers(node: PathNode | BranchSchema): boolean {
    if (node.kind === 'root') return this.isEverything;
    if (node.kind === 'input' || node.kind === 'output') return this.covers(node.parent);
    return this.tops.has(node as PathNode) || this.covers(node.dataParent);
  }

  shows(node: DataSchema): boolean {
    return this.onTheWay.has(node) || (node.kind === 'leaf' && node.isKey) || this.covers(node);
  }

  /** Containers, lists, operations and notifications, outside the last two, in schema order. */
  *sites(parent: RootSchema | Site['node'], above: DataPath = []): Generator<Site> {
    if (parent.kind !== 'root' && parent.kind !== 'container' && parent.kind !== 'list') return;
    for (const node of [...parent.dataChildren, ...parent.operations, ...parent.notifications]) {
      if (!('dataChildren' in node || 'input' in node)) continue;
      const path = [...above, { node }];
      if (this.covers(node)) yield { node, path };
      if (this.covers(node) || this.onTheWay.has(node)) yield* this.sites(node, path);
    }
  }
}
