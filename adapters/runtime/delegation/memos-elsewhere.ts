import type { Memo } from '../contract/adapter.js';

export interface MemosElsewhere {
  /** Where the memos are. Without it they are not files, and no worker could have them. */
  folder?: string;
  /** By adapter. They are only to be read. */
  readonly memos: Map<string, Memo>;
  /** In the agent: a worker has written its memo. */
  onChange: () => void;
}

/** For `shared`: the memos of adapters that work on the same host from another process. */
export const memosElsewhere = (): MemosElsewhere => ({ memos: new Map(), onChange: () => {} });
