import type { Branch } from '../../yang/data/tree.js';
import { type DataPath, formatPath } from '../../yang/data/path.js';
import { EditError } from '../../yang/edit/apply.js';
import type { Edit } from '../../yang/edit/edit.js';
import { type Diagnostic, YangError } from '../../yang/error.js';
import type { DataSchema } from '../../yang/schema/schema.js';
import { withholdUnreadable } from '../../yang/validation/violation.js';
import { atOnce, type Work } from '../../yang/work.js';
import type { WriteGuard } from '../commit/write-guard.js';
import type { Scope } from './scope.js';
import { readableView } from './view.js';
import { blindEditDenial, changeDenial, type Denial, denialOf, readableSteps } from './writes.js';

/** It is the same object for as long as the rules stay the same. */
export interface Rights extends WriteGuard {
  /** `view`, for a caller who can let others in meanwhile. */
  viewInSlices(root: Branch): Work<Branch>;
  /** Whether the node and all its ancestors may be read. */
  mayRead(path: DataPath): boolean;
  /** False if no instance of `node` under `parent` may be read. */
  mayReadSome(parent: DataPath, node: DataSchema): boolean;
  /** Whether every instance of a schema path may be read, with all that is in it. */
  mayReadAll(path: DataPath): boolean;
  /** RFC 8341 3.4.6. A refusal is counted. */
  mayReceive(notification: DataPath): boolean;
}

/** For the recovery session, and for everyone while `enable-nacm` is false. */
export const ALL_RIGHTS: Rights = {
  checkEdits() {},
  checkChange() {},
  checkOperation() {},
  view: (root) => root,
  *viewInSlices(root) {
    yield;
    return root;
  },
  conceal: (error) => error,
  mayRead: () => true,
  mayReadSome: () => true,
  mayReadAll: () => true,
  mayReceive: () => true,
};

export type DenialCounter = `denied-${'operations' | 'data-writes' | 'notifications'}`;

export class RestrictedRights implements Rights {
  constructor(
    private readonly user: string,
    private readonly root: Scope,
    private readonly record: (counter: DenialCounter, denial: Denial) => void,
  ) {}

  checkEdits(edits: readonly Edit[], target: Branch): void {
    for (const [index, edit] of edits.entries()) {
      const denial = blindEditDenial(this.root, target, edit, edits[index + 1]);
      if (denial) throw new EditError(index, this.refusal('denied-data-writes', denial));
    }
  }

  checkChange(before: Branch, after: Branch): void {
    const denial = changeDenial(this.root, before, after);
    if (!denial) return;
    // The node may be one that the user never named, such as a child of what is being deleted.
    const known = denial.path.slice(0, readableSteps(this.root, denial.path));
    throw new YangError(this.refusal('denied-data-writes', denial, known));
  }

  checkOperation(path: DataPath): void {
    const { module, name } = path.at(-1)?.node ?? {};
    if (module?.name === 'ietf-netconf' && name === 'close-session') return;
    // 3.1.3: an action also needs the right to read the nodes that it is tied to.
    const denial = this.readDenial(path.slice(0, -1)) ?? denialOf('exec', this.root.at(path), path);
    if (!denial) return;
    const diagnostic = this.refusal('denied-operations', denial);
    throw new YangError({ ...diagnostic, path, layer: path.length > 1 ? undefined : 'protocol' });
  }

  view(root: Branch): Branch {
    return atOnce(this.viewInSlices(root));
  }

  viewInSlices(root: Branch): Work<Branch> {
    return readableView(root, this.root);
  }

  conceal(error: YangError): YangError {
    const withhold = (diagnostic: Diagnostic) =>
      withholdUnreadable(diagnostic, (path) => this.mayRead(path));
    const [first, ...others] = error.diagnostics;
    if (error instanceof EditError) return new EditError(error.editIndex, withhold(first));
    return new YangError(withhold(first), others.map(withhold));
  }

  mayRead(path: DataPath): boolean {
    return readableSteps(this.root, path) === path.length;
  }

  mayReadSome(parent: DataPath, node: DataSchema): boolean {
    if (!this.mayRead(parent)) return false;
    const scope = this.root.at(parent);
    return scope.child(node).isReadable || scope.entryPatterns(node).length > 0;
  }

  mayReadAll(path: DataPath): boolean {
    let scope = this.root;
    for (const { node } of path) {
      if (scope.deniesSome(node, 'read')) return false;
      scope = scope.child(node);
      if (!scope.isReadable) return false;
    }
    return scope.permitsAll('read');
  }

  mayReceive(notification: DataPath): boolean {
    const denial = this.readDenial(notification);
    if (denial) this.record('denied-notifications', denial);
    return !denial;
  }

  private readDenial(path: DataPath): Denial | undefined {
    const steps = readableSteps(this.root, path);
    const hidden = path[steps];
    if (!hidden) return undefined;
    const upTo = path.slice(0, steps + 1);
    const keys = hidden.node.kind === 'list' ? hidden.node.keys : [];
    return [upTo, ...keys.map((node) => [...upTo, { node }])]
      .map((each) => denialOf('read', this.root.at(each), each))
      .find((denial) => denial);
  }

  private refusal(counter: DenialCounter, denial: Denial, path = denial.path): Diagnostic {
    this.record(counter, denial);
    const verb = denial.operation === 'exec' ? 'invoke' : denial.operation;
    const place = path.length === denial.path.length ? '' : 'a node under ';
    const message = `The user "${this.user}" may not ${verb} ${place}${formatPath(path)}.`;
    return { tag: 'access-denied', message, path: path.length > 0 ? path : undefined };
  }
}
