import { Branch, type Child, type Instance } from '../../../../yang/data/tree.js';
import { type DataPath, findAt } from '../../../../yang/data/path.js';
import { applyEdits, EditError } from '../../../../yang/edit/apply.js';
import type { Edit, Placement } from '../../../../yang/edit/edit.js';
import { isSame, isWithin, rivalsOf, targetOf } from './paths.js';

/** A part of the configuration, as it was read. */
export interface Stored {
  readonly path: DataPath;
  readonly content: Instance;
}

/**
 * The edits that wait for a commit, in order. Immutable. They are kept as few as will do: an edit
 * that is taken back goes, and one inside a new entry becomes part of that entry.
 */
export class Draft {
  constructor(readonly edits: readonly Edit[] = []) {}

  /** Sets a leaf or anydata, or unsets it with undefined. */
  set(path: DataPath, content: Instance | undefined, stored: Instance | undefined): Draft {
    const edit: Edit = { operation: content === undefined ? 'remove' : 'replace', path, content };
    const rivals = content === undefined ? [] : rivalsOf(path);
    return this.fold(edit) ?? this.without([path, ...rivals]).plus(content !== stored && edit);
  }

  /** Adds an entry or a presence container. */
  create(path: DataPath, content: Instance): Draft {
    const edit: Edit = { operation: 'create', path, content };
    return this.fold(edit) ?? this.without(rivalsOf(path)).plus(edit);
  }

  remove(path: DataPath): Draft {
    const edit: Edit = { operation: 'remove', path };
    const creation = this.find('create', path);
    if (creation) return this.undo(creation);
    return this.fold(edit) ?? this.without([path]).plus(edit);
  }

  move(path: DataPath, placement: Placement): Draft {
    const edit: Edit = { operation: 'move', path, placement };
    const last = this.edits.at(-1);
    const isRepeat = last?.operation === 'move' && isSame(last.path, path);
    return this.fold(edit) ?? (isRepeat ? this.undo(last) : this).plus(edit);
  }

  /** Takes an edit back, with the later ones that could not do without it. */
  undo(edit: Edit): Draft {
    const needsIt = ({ path, placement }: Edit) => {
      if (edit.operation === 'move') return false;
      const point = placement && 'point' in placement ? placement.point : undefined;
      const anchor = point ? path.with(-1, { node: targetOf(path), keys: point }) : path;
      return isWithin(path, edit.path) || isSame(anchor, edit.path);
    };
    const at = this.edits.indexOf(edit);
    return new Draft(this.edits.filter((each, i) => i < at || (i > at && !needsIt(each))));
  }

  find(operation: Edit['operation'], path: DataPath): Edit | undefined {
    return this.edits.find((edit) => edit.operation === operation && isSame(edit.path, path));
  }

  /** Whether anything at or below `path` is edited or new. */
  touches(path: DataPath): boolean {
    return this.edits.some((edit) => isWithin(edit.path, path)) || this.added(path) !== undefined;
  }

  /** What the draft brings into being at `path`. */
  added(path: DataPath): Child | undefined {
    // One that lies deeper implies its ancestors, but they are not new.
    const creations = this.edits.filter(
      (edit) => edit.operation === 'create' && edit.path.length <= path.length,
    );
    return resultAt(path, creations);
  }

  /** What will be at `path`, of which `stored` is what has been read. */
  view(path: DataPath, stored: readonly Stored[]): Child | undefined {
    const known = stored.map((part): Edit => ({ operation: 'replace', ...part }));
    return resultAt(path, [...known, ...this.edits]);
  }

  private fold(edit: Edit): Draft | undefined {
    const holder = this.edits.find(
      ({ operation, path }) =>
        operation === 'create' && path.length < edit.path.length && isWithin(edit.path, path),
    );
    if (!holder) return undefined;
    const content = resultAt(holder.path, [holder, edit]) as Instance;
    return new Draft(this.edits.map((each) => (each === holder ? { ...holder, content } : each)));
  }

  private without(tops: readonly DataPath[]): Draft {
    return new Draft(this.edits.filter(({ path }) => !tops.some((top) => isWithin(path, top))));
  }

  private plus(edit: Edit | false): Draft {
    return edit ? new Draft([...this.edits, edit]) : this;
  }
}

/** Only a part of the data is here, so an edit may not find what it needs. It is passed over. */
function resultAt(path: DataPath, edits: readonly Edit[]): Child | undefined {
  const [first] = edits;
  if (!first) return undefined;
  let root = new Branch(first.path[0]?.node.dataParent ?? (first.content as Branch).schema);
  for (const edit of edits) {
    try {
      root = applyEdits(root, [edit]);
    } catch (error) {
      if (!(error instanceof EditError)) throw error;
    }
  }
  return findAt(root, path);
}
