import type { PathPattern } from '../../../yang/data/path.js';
import { Branch } from '../../../yang/data/tree.js';
import { changesBetween } from '../../../yang/document/write-changes.js';
import { applyEdits } from '../../../yang/edit/apply.js';
import { type Change, editFor } from '../../../yang/edit/diff.js';
import type { Edit } from '../../../yang/edit/edit.js';
import type { DataSchema } from '../../../yang/schema/schema.js';
import { Refusal } from '../language/words.js';
import { type Candidate, type CommitRequest, pathsWrittenBy, sendChanges } from './candidate.js';
import type { Device } from './device.js';

/** For a server that has only running: the changes wait here, and go there as one edit. */
export class LocalCandidate implements Candidate {
  readonly description =
    'The server has no candidate: your changes wait here, and a commit writes them to running.';
  private readonly fetched = new Set<DataSchema>();
  /** Of running, the top-level nodes that were needed. */
  private before: Branch;
  private after: Branch;

  constructor(private readonly device: Device) {
    this.before = this.after = new Branch(device.schema.root);
  }

  get isTouched(): boolean {
    return this.before !== this.after;
  }

  async read(paths: readonly PathPattern[]): Promise<Branch> {
    const all = this.device.schema.root.dataChildren.filter(({ config }) => config);
    const tops = new Set(paths.flatMap(([top]) => (top ? [top.node as DataSchema] : all)));
    const missing = [...tops].filter((node) => !this.fetched.has(node));
    if (missing.length === 0) return this.after;
    const running = await this.device.read(
      'running',
      missing.map((node) => [{ node }]),
    );
    const add = (tree: Branch) =>
      missing.reduce((root, node) => root.with(node, running.get(node)), tree);
    const { isTouched } = this;
    this.before = add(this.before);
    this.after = isTouched ? add(this.after) : this.before;
    for (const node of missing) this.fetched.add(node);
    return this.after;
  }

  readPage(path: PathPattern): Promise<Branch> {
    return this.read([path]);
  }

  async merge(edits: readonly Edit[]): Promise<void> {
    this.after = applyEdits(await this.read(edits.flatMap(pathsWrittenBy)), edits);
  }

  flush(): Promise<void> {
    return Promise.resolve();
  }

  apply(changes: readonly Change[]): Promise<void> {
    return this.merge(changes.map(editFor));
  }

  rewrite(): never {
    throw new Refusal('This needs a server with a candidate.');
  }

  changes(): Promise<Change[]> {
    return Promise.resolve([...changesBetween(this.device.schema, this.before, this.after)]);
  }

  async validate(): Promise<void> {
    if (!this.device.session.supports(':validate:1.1'))
      throw new Refusal('This server validates only as it commits.');
    await sendChanges(
      this.device,
      'running',
      await this.changes(),
      '<test-option>test-only</test-option>',
    );
  }

  async commit({ seconds, comment }: CommitRequest): Promise<void> {
    if (seconds !== undefined) throw new Refusal('This server has no confirmed commits.');
    if (comment !== undefined) throw new Refusal('This server takes no comment with a commit.');
    const changes = await this.changes();
    if (changes.length > 0) await sendChanges(this.device, 'running', changes);
    await this.discard();
  }

  update(): never {
    throw new Refusal('This needs a server with private candidates.');
  }

  discard(): Promise<void> {
    this.fetched.clear();
    this.before = this.after = new Branch(this.before.schema);
    return Promise.resolve();
  }
}
