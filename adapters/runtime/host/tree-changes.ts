import { type Branch, Entries } from '../../../yang/data/tree.js';
import { diff } from '../../../yang/edit/diff.js';
import type { DataSchema, LeafListSchema } from '../../../yang/schema/schema.js';
import { Cursor } from '../../../yang/xpath/cursor.js';
import type { Keys } from '../contract/model.js';
import { ConfiguredNode, type TreeConfiguration } from './tree-configuration.js';

export type OwnedPath = readonly DataSchema[];

/** Has the shape of the contract's `Change`, and converts only what is read. */
export class NodeChange {
  readonly kind: 'created' | 'changed' | 'removed';

  constructor(
    private readonly was: ConfiguredNode | undefined,
    private readonly is: ConfiguredNode | undefined,
  ) {
    this.kind = was && is ? 'changed' : is ? 'created' : 'removed';
  }

  get keys(): Keys {
    return this.node.keys;
  }

  get before(): unknown {
    return this.was?.value;
  }

  get after(): unknown {
    return this.is?.value;
  }

  refusal(message: string, below?: string): Error {
    return this.node.refusal(message, below);
  }

  reversed(): NodeChange {
    return new NodeChange(this.is, this.was);
  }

  private get node(): ConfiguredNode {
    return (this.is ?? this.was) as ConfiguredNode;
  }
}

/** The instances of a path that differ. Without `before`, all are new. */
export function changesAt(
  path: OwnedPath,
  before: TreeConfiguration | undefined,
  after: TreeConfiguration,
): NodeChange[] {
  const changes: NodeChange[] = [];

  const report = (was: Cursor | undefined, is: Cursor | undefined) => {
    const old = before && was && new ConfiguredNode(before.tree, was);
    changes.push(new NodeChange(old, is && new ConfiguredNode(after.tree, is)));
  };

  /** Each value is an entry. Where the user orders them, one that has another place has changed. */
  const compareValues = (node: LeafListSchema, old: Cursor[], now: Cursor[]) => {
    const [had, has] = [
      new Map(old.map((each) => [each.data, each])),
      new Set(now.map(({ data }) => data)),
    ];
    for (const each of old) if (!has.has(each.data)) report(each, undefined);
    const kept = old.filter(({ data }) => has.has(data)).values();
    for (const each of now) {
      const was = had.get(each.data);
      if (!was || (kept.next().value !== was && node.orderedByUser)) report(was, each);
    }
  };

  const visit = (depth: number, was: Cursor | undefined, is: Cursor | undefined): void => {
    if (was?.data === is?.data) return;
    const node = path[depth];
    if (!node) {
      // An adapter sees no annotations, so a change of those alone is none.
      if (was?.branch && is?.branch && diff(was.branch, is.branch).next().done) return;
      report(was, is);
    } else if (node.kind === 'container') {
      visit(depth + 1, was && before?.tree.child(was, node), is && after.tree.child(is, node));
    } else if (node.kind !== 'list') {
      const old = before && was ? [...before.tree.instances(was, node)] : [];
      const now = is ? [...after.tree.instances(is, node)] : [];
      if (node.kind === 'leaf-list') compareValues(node, old, now);
      else visit(depth + 1, old[0], now[0]);
    } else {
      const entriesIn = (parent?: Cursor) => parent?.branch?.get(node) ?? new Entries<Branch>(node);
      for (const [key, old, now] of entriesIn(was).differences(entriesIn(is))) {
        visit(
          depth + 1,
          old && new Cursor(node, old, was, key),
          now && new Cursor(node, now, is, key),
        );
      }
    }
  };

  visit(0, before?.tree.root, after.tree.root);
  return changes;
}
