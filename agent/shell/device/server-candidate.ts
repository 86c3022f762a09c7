// RFC 6241 8.3 and 8.4, and draft-ietf-netconf-privcand.
import { PRIVATE_CANDIDATE } from '../../../client/connect.js';
import { RpcError } from '../../../client/errors.js';
import type { PathPattern } from '../../../yang/data/path.js';
import { Branch } from '../../../yang/data/tree.js';
import { changesBetween } from '../../../yang/document/write-changes.js';
import { applyEditsInSlices } from '../../../yang/edit/apply.js';
import type { Change } from '../../../yang/edit/diff.js';
import type { Edit } from '../../../yang/edit/edit.js';
import type { DataSchema } from '../../../yang/schema/schema.js';
import { escapeText, formatDeclaration } from '../../../yang/xml/escape.js';
import { NETCONF_NAMESPACE } from '../../../yang/xml/namespaces.js';
import { writeXml } from '../../../yang/xml/write.js';
import { Refusal } from '../language/words.js';
import {
  type Candidate,
  collect,
  type CommitRequest,
  editConfig,
  type Resolution,
  sendChanges,
} from './candidate.js';
import type { Device } from './device.js';
import { readPage } from './existing-values.js';
import { callForChanges, HISTORY } from './history.js';
import { candidateToValidate } from './yuma.js';

/**
 * The shared candidate is locked from the first change to the commit. The server grants that only
 * while it has no changes, so nobody's work is committed or discarded by another.
 */
export class ServerCandidate implements Candidate {
  readonly description: string;
  isTouched = false;
  private readonly isPrivate: boolean;
  private isLocked = false;
  private unsent: Branch;
  /** The top-level nodes that were written to. */
  private readonly written = new Set<DataSchema>();

  constructor(private readonly device: Device) {
    this.isPrivate = device.session.supports(PRIVATE_CANDIDATE);
    this.description = this.isPrivate
      ? 'Editing a private candidate.'
      : 'Editing the shared candidate, which is locked from your first change to your commit.';
    this.unsent = new Branch(device.schema.root);
  }

  async read(paths: readonly PathPattern[]): Promise<Branch> {
    await this.settle();
    return this.device.read('candidate', paths);
  }

  async readPage(path: PathPattern, typed: string): Promise<Branch> {
    await this.settle();
    return readPage(this.device, 'candidate', path, typed);
  }

  async merge(edits: readonly Edit[]): Promise<void> {
    this.unsent = await this.device.work(applyEditsInSlices(this.unsent, edits));
  }

  async flush(): Promise<void> {
    const { unsent, device } = this;
    if (unsent.isEmpty) return;
    this.unsent = new Branch(unsent.schema);
    for (const node of unsent.schema.dataChildren)
      if (unsent.get(node) !== undefined) this.written.add(node);
    const wrapper = { name: 'config', namespace: NETCONF_NAMESPACE };
    await this.rewrite(() =>
      editConfig(device, 'candidate', writeXml(device.schema, unsent, { wrapper })),
    );
  }

  async apply(changes: readonly Change[]): Promise<void> {
    if (changes.length === 0) return;
    for (const { path } of changes) this.written.add(path[0]?.node as DataSchema);
    await this.rewrite(() => sendChanges(this.device, 'candidate', changes));
  }

  async rewrite(operation: () => Promise<unknown>): Promise<void> {
    await this.flush();
    await this.holding(operation);
    this.isTouched = true;
  }

  async changes(): Promise<Change[]> {
    const { device } = this;
    await this.settle();
    if (device.rpcNamed(HISTORY, 'compare-candidate')) {
      return (await callForChanges(device, 'compare-candidate')).changes;
    }
    if (!this.isTouched) return [];
    const paths = Array.from(this.written, (node) => [{ node }]);
    const [before, after] = [await device.read('running', paths), await this.read(paths)];
    return device.work(collect(changesBetween(device.schema, before, after)));
  }

  async validate(): Promise<void> {
    const { session } = this.device;
    if (!session.supports(':validate'))
      throw new Refusal('This server validates only as it commits.');
    await this.settle();
    await session.rpc(
      `<validate><source>${await candidateToValidate(this.device)}</source></validate>`,
    );
  }

  async commit(request: CommitRequest): Promise<void> {
    const { device } = this;
    const parameters = commitParameters(device, request);
    const commit = (more = '') => device.session.rpc(`<commit>${parameters(more)}</commit>`);
    await this.flush();
    refuseLateConfirmation(device);
    await this.holding(() =>
      // Only the refusal tells that a confirmed commit is pending, which may be of an earlier session.
      commit().catch(async (refusal: unknown) => {
        const claim = tokenElement(device, 'persist-id');
        const isPending =
          refusal instanceof RpcError && PENDING_TAGS.includes(refusal.errors[0].tag);
        if (!isPending || claim === '') throw refusal;
        await commit(claim).catch((second: unknown) => {
          throw second instanceof RpcError && isAboutToken(second) ? refusal : second;
        });
        if (device.confirmBy === undefined && this.isTouched)
          device.warnings.push('This commit takes in your confirmed commit that was pending.');
      }),
    );
    device.confirmBy = request.seconds && performance.now() + request.seconds * 1000;
    await this.release();
  }

  async discard(): Promise<void> {
    this.unsent = new Branch(this.unsent.schema);
    if (this.isTouched) await this.device.session.discardChanges();
    await this.release();
  }

  async update(resolution: Resolution): Promise<void> {
    if (!this.isPrivate) throw new Refusal('This needs a server with private candidates.');
    await this.settle();
    await this.device.session.update({ resolutionMode: resolution });
  }

  /**
   * Until its first change, a private candidate is kept like running. Left alone it would fall
   * behind, and would get back the changes of a confirmed commit that was undone.
   */
  private async catchUp(): Promise<void> {
    if (!this.isPrivate || this.isTouched) return;
    const { session } = this.device;
    try {
      await session.discardChanges();
      await session.update();
    } catch (error) {
      // One who may only read can still look around.
      if (!(error instanceof RpcError) || error.errors[0].tag !== 'access-denied') throw error;
    }
  }

  /** Before the server's candidate is looked at. */
  private async settle(): Promise<void> {
    await this.flush();
    await this.catchUp();
  }

  private async holding(operation: () => Promise<unknown>): Promise<void> {
    await this.catchUp();
    if (!this.isPrivate && !this.isLocked) {
      this.isLocked = await this.device.session.lock('candidate').then(
        () => true,
        (error: unknown) => {
          // netconfd grants no lock while a confirmed commit is pending.
          if (
            error instanceof RpcError &&
            error.errors[0].appTag === 'outstanding-confirmed-commit'
          )
            return false;
          throw error;
        },
      );
    }
    try {
      await operation();
    } catch (error) {
      if (!this.isTouched && error instanceof RpcError) await this.release();
      throw error;
    }
  }

  private async release(): Promise<void> {
    this.isTouched = false;
    this.written.clear();
    if (!this.isLocked) return;
    this.isLocked = false;
    await this.device.session.unlock('candidate');
  }
}

/** The server would take it as a commit of its own, and "Committed." would mislead. Said once. */
function refuseLateConfirmation(device: Device): void {
  if (performance.now() < (device.confirmBy ?? Infinity)) return;
  device.confirmBy = undefined;
  throw new Refusal(
    'Too late: the confirmed commit was undone, unless another session confirmed it. Nothing is committed now. "compare" shows what the next commit would change.',
  );
}

/** RFC 6241 names no tag for this. */
const PENDING_TAGS = ['in-use', 'missing-element', 'lock-denied'];

const isAboutToken = ({ errors: [{ tag, path, info, message }] }: RpcError) =>
  tag === 'invalid-value' ||
  tag === 'in-use' ||
  /persist|confirm/i.test(`${path}${info}${message}`);

/** With it a confirmed commit outlives its session, and any shell of that user can confirm it. */
export const tokenElement = ({ session, user }: Device, name: 'persist' | 'persist-id'): string =>
  session.supports(':confirmed-commit:1.1')
    ? `<${name}>yangway-shell:${escapeText(user)}</${name}>`
    : '';

/** In the order of the schema, around the place of `persist-id`. */
function commitParameters(device: Device, { seconds, comment }: CommitRequest) {
  if (seconds !== undefined && !device.session.supports(':confirmed-commit')) {
    throw new Refusal('This server has no confirmed commits.');
  }
  const leaf = device
    .rpcNamed('ietf-netconf', 'commit')
    ?.input.dataChildren.find(({ name }) => name === 'comment');
  if (comment !== undefined && !leaf)
    throw new Refusal('This server takes no comment with a commit.');
  const confirmed =
    seconds === undefined
      ? ''
      : `<confirmed/><confirm-timeout>${seconds}</confirm-timeout>${tokenElement(device, 'persist')}`;
  const remark =
    leaf && comment !== undefined
      ? `<comment${formatDeclaration('', leaf.module.namespace)}>${escapeText(comment)}</comment>`
      : '';
  return (persistId: string) => confirmed + persistId + remark;
}
