import type { Branch } from '../../yang/data/tree.js';
import type { Edit } from '../../yang/edit/edit.js';
import type { YangError } from '../../yang/error.js';
import type { DataPath } from '../../yang/data/path.js';

export type RpcName = `${string}:${string}`;

/** What one user may do under the rules in force. Each check throws `access-denied`. */
export interface WriteGuard {
  /** Whether there is any node at all that the user may write. */
  readonly mayWrite: boolean;
  /**
   * For an RPC that affects a datastore as a whole, such as `lock`. It is for users who may write
   * something, and those whom a rule permits it by name. The answer does not depend on any data.
   */
  checkWriter(rpc: RpcName): void;
  /** Whether a rule permits the RPC by its name, and not by a wildcard or a default. */
  isGranted(rpc: RpcName): boolean;
  /** Throws if nothing at or below `path` may be written, which needs no look at an edit. */
  checkSomeWrite(path: DataPath): void;
  /** Runs before the edits are tried, whose own errors would tell what `target` holds. */
  checkEdits(edits: readonly Edit[], target: Branch): void;
  /** RFC 8341 3.2.5: only what really changes needs a right. */
  checkChange(before: Branch, after: Branch): void;
  /** The same as a question, which no counter or log line notes. */
  mayChange(before: Branch, after: Branch): boolean;
  /** For an RPC or an action. */
  checkOperation(path: DataPath): void;
  /** Whether the node and all its ancestors may be read. */
  mayRead(path: DataPath): boolean;
  /** The tree without the nodes that the user may not read. */
  view(root: Branch): Branch;
  /** The error without anything that the user may not read. An `EditError` stays one. */
  conceal(error: YangError): YangError;
}
