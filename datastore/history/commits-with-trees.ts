import type { Branch } from '../../yang/data/tree.js';
import { YangError } from '../../yang/error.js';
import type { Meter } from '../../yang/meter.js';
import type { Rights } from '../access/rights.js';
import type { CommitSummary } from '../commit/commit.js';
import type { History } from './history.js';

export interface Retrospect {
  readonly history: History;
  readonly running: Branch;
  readonly meter: Meter;
}

export interface CommitWithTrees {
  readonly commit: CommitSummary;
  /** Before and after it, unless they cannot be worked out. */
  readonly trees?: readonly [Branch, Branch];
}

/** From the newest commit, less `skipped`, back to the oldest. `running` must be as it is now. */
export async function* commitsWithTrees(
  { history, running, meter }: Retrospect,
  rights: Rights,
  skipped = 0,
): AsyncGenerator<CommitWithTrees, void> {
  // Past an upgrade, each commit costs as much as the whole configuration.
  const budget = { records: 200_000, mayRunFunctions: rights.mayWrite };
  const rewind = (root: Branch | undefined, from: number, to: number) =>
    root &&
    history.rewind(root, from, to, budget, meter).catch((error: unknown) => {
      if (error instanceof YangError) return undefined;
      throw error;
    });
  const latest = history.latest?.id ?? 0;
  const commits = history.commits.toReversed().slice(skipped);
  let after = await rewind(running, latest, commits[0]?.id ?? latest);
  for (const commit of commits) {
    const before = await rewind(after, commit.id, commit.id - 1);
    yield { commit, trees: before && after && [before, after] };
    after = before;
  }
}
