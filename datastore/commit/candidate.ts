import type { Branch } from '../../yang/data/tree.js';
import { sameData } from '../../yang/edit/diff.js';
import type { Session } from '../session.js';
import { inUse } from './locks.js';
import type { WriteGuard } from './write-guard.js';

interface Draft {
  readonly root: Branch;
  /** Running, as it was at the first change. */
  readonly base: Branch;
  /** Who made that change. */
  readonly starter: Session;
  readonly authors: ReadonlySet<string>;
}

/** The candidate datastore (RFC 6241 8.3), which all sessions share. */
export class Candidate {
  private draft: Draft | undefined;

  /** Undefined while it has no changes: it then follows running. */
  get root(): Branch | undefined {
    return this.draft?.root;
  }

  write(session: Session, root: Branch, running: Branch): void {
    const { draft } = this;
    if (sameData(running, root)) return this.clear();
    if (draft && sameData(draft.root, root)) return;
    const authors = new Set(draft?.authors).add(session.user);
    this.draft = {
      root,
      base: draft?.base ?? running,
      starter: draft?.starter ?? session,
      authors,
    };
  }

  /**
   * A candidate with changes stops following running, so a commit also undoes what running has
   * gained since. Nobody gets another user to do that unless they could do it themselves.
   */
  checkCommit(
    { user }: Session,
    running: Branch,
    rightsOf: (session: Session) => WriteGuard,
  ): void {
    const { draft } = this;
    if (!draft || draft.starter.user === user) return;
    if (rightsOf(draft.starter).mayChange(running, draft.base)) return;
    throw inUse(
      `Running has changed since user "${draft.starter.user}" began to edit the candidate, and ` +
        'this commit would undo that. Discard the changes and make them again.',
      0,
    );
  }

  /** To throw away the work of others takes the right to undo it by hand. */
  checkDiscard({ user }: Session, rights: WriteGuard): void {
    const { draft } = this;
    if (!draft || [...draft.authors].every((author) => author === user)) return;
    rights.checkChange(draft.root, draft.base);
  }

  clear(): void {
    this.draft = undefined;
  }
}
