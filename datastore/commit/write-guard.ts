import type { Branch } from '../../yang/data/tree.js';
import type { Edit } from '../../yang/edit/edit.js';
import type { YangError } from '../../yang/error.js';
import type { DataPath } from '../../yang/data/path.js';

/** What one user may do under the rules in force. Each check throws `access-denied`. */
export interface WriteGuard {
  /** Runs before the edits are tried, whose own errors would tell what `target` holds. */
  checkEdits(edits: readonly Edit[], target: Branch): void;
  /** RFC 8341 3.2.5: only what really changes needs a right. */
  checkChange(before: Branch, after: Branch): void;
  /** For an RPC or an action. */
  checkOperation(path: DataPath): void;
  /** The tree without the nodes that the user may not read. */
  view(root: Branch): Branch;
  /** The error without anything that the user may not read. An `EditError` stays one. */
  conceal(error: YangError): YangError;
}
