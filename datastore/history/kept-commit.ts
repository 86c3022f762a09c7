import type { CommitSummary } from '../commit/commit.js';

export interface KeptCommit extends CommitSummary {
  /** The size of its undo. Without chunks, it cannot be undone. */
  readonly chunks: number;
  readonly bytes: number;
  /** It gave the records another form. Its undo is a copy of them all, as the older commits knew them. */
  readonly upgrade?: { readonly migration?: string };
}

export const SUMMARIES = 'history/';

const padded = (id: number) => String(id).padStart(12, '0');

export const summaryKey = (id: number): string => SUMMARIES + padded(id);

export const undoKey = (id: number, chunk: number): string => `undo/${padded(id)}/${chunk}`;
