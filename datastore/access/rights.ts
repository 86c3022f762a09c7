import type { Branch } from '../../yang/data/tree.js';
import { type DataPath, formatPath } from '../../yang/data/path.js';
import { EditError } from '../../yang/edit/apply.js';
import type { Edit } from '../../yang/edit/edit.js';
import { type Diagnostic, YangError } from '../../yang/error.js';
import type { DataSchema, Schema } from '../../yang/schema/schema.js';
import { withholdUnreadable } from '../../yang/validation/violation.js';
import { atOnce, type Work } from '../../yang/work.js';
import type { RpcName, WriteGuard } from '../commit/write-guard.js';
import type { Policy } from './rules.js';
import type { Scope, Verdict } from './scope.js';
import { readableView } from './view.js';
import { combined, visibilities, type Visibility } from './visibility.js';
import {
  blindEditDenial,
  changeDenial,
  type Denial,
  denialOf,
  permitsSomeWrite,
  readableSteps,
} from './writes.js';

/** It is the same object for as long as the rules stay the same. */
export interface Rights extends WriteGuard {
  /** `view`, for a caller who can let others in meanwhile. */
  viewInSlices(root: Branch): Work<Branch>;
  /** How much of the difference between two trees may be read. Undefined if there is none. */
  visibilityOf(before: Branch, after: Branch): Visibility | undefined;
  /** Whether the difference has any part that may be read. */
  seesChange(before: Branch, after: Branch): boolean;
  /** `checkOperation` for an RPC, on behalf of a route that does its work. */
  checkRpc(rpc: RpcName): void;
  /** For what does an RPC's work and is none: `exec-default` has no say, and a rule has. */
  checkRulesOn(rpc: RpcName): void;
  /** The verdict on an RPC, which no counter or log line notes. */
  verdictOn(rpc: RpcName): Verdict;
  /** The rules at the root. Absent where there are none to obey. */
  readonly root?: Scope;
  /** What `root` was made from. */
  readonly policy?: Policy;
  /** False if no instance of `node` under `parent` may be read. */
  mayReadSome(parent: DataPath, node: DataSchema): boolean;
  /** Whether every instance of a schema path may be read, with all that is in it. */
  mayReadAll(path: DataPath): boolean;
  /** RFC 8341 3.4.6. A refusal is counted. */
  mayReceive(notification: DataPath): boolean;
}

/** For the recovery session, and for everyone while `enable-nacm` is false. */
export const ALL_RIGHTS: Rights = {
  mayWrite: true,
  checkWriter() {},
  isGranted: () => true,
  mayChange: () => true,
  visibilityOf: () => 'all',
  seesChange: () => true,
  checkRpc() {},
  checkRulesOn() {},
  checkSomeWrite() {},
  verdictOn: () => ({ permits: true, by: 'recovery session' }),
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

/** Only the defaults apply, as to a user who is in no group. */
export const hasNoRule = ({ policy }: Rights): boolean => policy?.rules.length === 0;

export type DenialCounter = `denied-${'operations' | 'data-writes' | 'notifications'}`;

export class RestrictedRights implements Rights {
  constructor(
    private readonly user: string,
    readonly policy: Policy,
    readonly root: Scope,
    private readonly schema: Schema,
    private readonly record: (counter: DenialCounter, denial: Denial) => void,
  ) {}

  get mayWrite(): boolean {
    return permitsSomeWrite(this.root, this.schema.root);
  }

  checkWriter(rpc: RpcName): void {
    if (this.mayWrite || this.isGranted(rpc)) return;
    const path = this.pathOf(rpc);
    const verdict = { permits: false, by: 'no right to write' };
    this.record('denied-operations', { operation: 'exec', path, verdict });
    const message = `The user "${this.user}" may write nothing, and so may not invoke ${formatPath(path)}.`;
    throw new YangError({ tag: 'access-denied', layer: 'protocol', message, path });
  }

  isGranted(rpc: RpcName): boolean {
    const { permits, by } = this.verdictOn(rpc);
    return permits && typeof by !== 'string' && by.rpc !== undefined && by.rpc !== '*';
  }

  verdictOn(rpc: RpcName): Verdict {
    return this.root.at(this.pathOf(rpc)).verdict('exec');
  }

  checkRpc(rpc: RpcName): void {
    this.checkOperation(this.pathOf(rpc));
  }

  checkRulesOn(rpc: RpcName): void {
    if (typeof this.verdictOn(rpc).by !== 'string') this.checkRpc(rpc);
  }

  checkSomeWrite(path: DataPath): void {
    const scope = this.root.at(path);
    if (permitsSomeWrite(scope, path.at(-1)?.node ?? this.schema.root)) return;
    const denial = { operation: 'update', path, verdict: scope.verdict('update') } as const;
    this.record('denied-data-writes', denial);
    const place = path.length > 0 ? ` in ${formatPath(path)}` : '';
    const message = `The user "${this.user}" may write nothing${place}.`;
    throw new YangError({ tag: 'access-denied', message, path });
  }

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

  mayChange(before: Branch, after: Branch): boolean {
    return changeDenial(this.root, before, after) === undefined;
  }

  visibilityOf(before: Branch, after: Branch): Visibility | undefined {
    return combined(visibilities(this.root, before, after));
  }

  seesChange(before: Branch, after: Branch): boolean {
    for (const each of visibilities(this.root, before, after)) if (each !== 'none') return true;
    return false;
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
    const mayRead = (path: DataPath) => this.mayRead(path);
    const [first, ...others] = error.diagnostics;
    // It quotes only what the user has sent.
    if (error instanceof EditError) {
      return new EditError(error.editIndex, withholdUnreadable(first, mayRead));
    }
    // An adapter's message may quote anything about the node that it refuses.
    const discreetMessage = `The cause lies in data that the user "${this.user}" may not read.`;
    const withhold = (diagnostic: Diagnostic) =>
      mayRead(diagnostic.path ?? []) && !diagnostic.info?.nonUnique
        ? diagnostic
        : withholdUnreadable({ discreetMessage, ...diagnostic } as Diagnostic, mayRead);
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

  private pathOf(rpc: RpcName): DataPath {
    const { operations } = this.schema.root;
    const node = operations.find(({ module, name }) => `${module.name}:${name}` === rpc);
    if (!node) throw new Error(`The schema lacks the RPC ${rpc}.`);
    return [{ node }];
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
