// Who made a commit, when and why is told only as far as its changes may be read.
import { withLegalCharacters } from '../../yang/types/characters.js';
import { ALL_RIGHTS, hasNoRule, type Rights } from '../access/rights.js';
import { type CommitWithTrees, commitsWithTrees, type Retrospect } from './commits-with-trees.js';

export interface Viewer {
  readonly user: string;
  readonly rights: Rights;
}

function visibilityOf({ commit, trees }: CommitWithTrees, { user, rights }: Viewer) {
  if (rights === ALL_RIGHTS || (commit.user === user && commit.protocol !== 'system')) return 'all';
  return trees ? rights.visibilityOf(...trees) : 'none';
}

/** One who has rules gets the id of every commit, so as to name the one before their own. */
export const isConcealed = (made: CommitWithTrees, viewer: Viewer): boolean =>
  hasNoRule(viewer.rights) && made.trees !== undefined && visibilityOf(made, viewer) === 'none';

export function describeCommit(made: CommitWithTrees, viewer: Viewer): object {
  const { id, time, user, protocol, comment } = made.commit;
  const visibility = visibilityOf(made, viewer);
  if (visibility === 'none') return { id: String(id) };
  return {
    id: String(id),
    time: new Date(time).toISOString(),
    // An earlier version stored these unchecked.
    user: withLegalCharacters(user),
    protocol,
    comment: visibility === 'all' && comment ? withLegalCharacters(comment) : undefined,
  };
}

/** Those that the viewer is told of, newest first, less the first `offset`. */
export async function* listedCommits(
  retrospect: Retrospect,
  viewer: Viewer,
  offset = 0,
): AsyncGenerator<CommitWithTrees, void> {
  const { rights } = viewer;
  if (rights === ALL_RIGHTS) {
    yield* retrospect.history.commits
      .toReversed()
      .slice(offset)
      .map((commit) => ({ commit }));
  } else if (!hasNoRule(rights)) {
    yield* commitsWithTrees(retrospect, rights, offset);
  } else {
    for await (const made of commitsWithTrees(retrospect, rights)) {
      if (!isConcealed(made, viewer) && offset-- <= 0) yield made;
    }
  }
}
