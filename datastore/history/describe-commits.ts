// Who made a commit, when and why is told only as far as its changes may be read.
import type { Branch } from '../../yang/data/tree.js';
import { YangError } from '../../yang/error.js';
import { withLegalCharacters } from '../../yang/types/characters.js';
import { ALL_RIGHTS, type Rights } from '../access/rights.js';
import type { CommitSummary } from '../commit/commit.js';
import type { History } from './history.js';
import type { Meter } from '../../yang/meter.js';

interface Viewer {
  readonly user: string;
  readonly rights: Rights;
}

/** `trees` are those before and after the commit, unless they cannot be worked out. */
export function describeCommit(
  { id, time, user, protocol, comment }: CommitSummary,
  trees: readonly [Branch, Branch] | undefined,
  viewer: Viewer,
): object {
  const isOpen = viewer.rights === ALL_RIGHTS || (user === viewer.user && protocol !== 'system');
  const visibility = isOpen ? 'all' : trees ? viewer.rights.visibilityOf(...trees) : 'none';
  // The ids have no gaps, so that there was a commit is no secret.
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

/** `commits` follow each other, newest first. */
export async function describeCommits(
  commits: readonly CommitSummary[],
  { history, running, meter }: { history: History; running: Branch; meter: Meter },
  viewer: Viewer,
): Promise<object[]> {
  // Past an upgrade, each commit costs as much as the whole configuration.
  const budget = { records: 200_000 };
  const rewind = (root: Branch | undefined, from: number, to: number) =>
    root &&
    history.rewind(root, from, to, budget, meter).catch((error: unknown) => {
      if (error instanceof YangError) return undefined;
      throw error;
    });
  const latest = history.latest?.id ?? 0;
  const needsTrees = viewer.rights !== ALL_RIGHTS;
  let after = needsTrees ? await rewind(running, latest, commits[0]?.id ?? latest) : undefined;
  const described: object[] = [];
  for (const commit of commits) {
    const before = await rewind(after, commit.id, commit.id - 1);
    described.push(describeCommit(commit, before && after && [before, after], viewer));
    after = before;
  }
  return described;
}
