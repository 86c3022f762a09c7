import { type Branch, Entries } from '../../../yang/data/tree.js';
import { diff } from '../../../yang/edit/diff.js';
import type { ContainerSchema, ListSchema } from '../../../yang/schema/schema.js';
import { Cursor } from '../../../yang/xpath/cursor.js';
import type { Keys } from '../contract/model.js';
import { ConfiguredNode, type TreeConfiguration } from './tree-configuration.js';

export type OwnedPath = readonly (ContainerSchema | ListSchema)[];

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

  const visit = (depth: number, was: Cursor | undefined, is: Cursor | undefined): void => {
    if (was?.data === is?.data) return;
    const node = path[depth];
    if (!node) {
      // An adapter sees no annotations, so a change of those alone is none.
      if (was && is && diff(was.data as Branch, is.data as Branch).next().done) return;
      const old = before && was && new ConfiguredNode(before.tree, was);
      changes.push(new NodeChange(old, is && new ConfiguredNode(after.tree, is)));
    } else if (node.kind === 'container') {
      visit(depth + 1, was && before?.tree.child(was, node), is && after.tree.child(is, node));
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
