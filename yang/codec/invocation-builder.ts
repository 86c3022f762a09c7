import type { Branch, Instance } from '../data/tree.js';
import type { DataPath } from '../data/path.js';
import type { BranchSchema } from '../schema/schema.js';
import { BranchBuilder, type InnerSchema, type Member } from './branch-builder.js';
import type { Decoding, Place } from './decoding.js';
import { moduleOf, type WrittenName } from './unknown-node.js';

export type InvocationKind = 'input' | 'output' | 'notification';

/** The input or output of an RPC or action, or a notification. */
export interface Invocation {
  /** Ends in the operation or the notification. */
  readonly path: DataPath;
  readonly body: Branch;
}

/**
 * Reads down to an operation or notification through the containers and entries that lead to it
 * (RFC 7950 7.15.2, 7.16.2). For an RPC or a top-level notification there are none.
 */
export class InvocationBuilder extends BranchBuilder {
  /** Is told the path of the operation before its body is read. It may throw. */
  onFound: ((path: DataPath) => void) | undefined;

  constructor(
    decoding: Decoding,
    private readonly kind: InvocationKind,
    schema: BranchSchema = decoding.schema.root,
    origin: InvocationBuilder | DataPath = [],
    place?: Place,
    private readonly found: BranchBuilder[] = [],
  ) {
    super(decoding, schema, origin, place);
  }

  /** What was read, whatever its faults. Call it once, when the input has ended. */
  partial(place?: Place): Invocation | undefined {
    const [body] = this.found;
    if (!body && !this.decoding.hasFailed) {
      this.report({ tag: 'missing-element', message: `No ${this.noun} is named here.` }, place);
    }
    return body && { path: body.path, body: body.build() };
  }

  /** Like `partial`, but throws a YangError with every fault. */
  invocation(): Invocation {
    const invocation = this.partial();
    this.decoding.throwIfFailed();
    return invocation as Invocation;
  }

  override find(written: WrittenName, place: Place): Member | undefined {
    const module = moduleOf(this.decoding.schema, written);
    const node = this.targets().find(
      (each) => each.module.name === module?.name && each.name === written.name,
    );
    if (!node) return super.find(written, place);
    if (this.found.length === 0) {
      return node.kind === 'notification' ? node : node[this.kind === 'input' ? 'input' : 'output'];
    }
    const message = `"${node.name}" is a second ${this.noun}; a message has only one.`;
    this.report({ tag: 'bad-element', message, info: { badElement: node.name } }, place);
    return undefined;
  }

  protected override candidates() {
    return [...this.targets(), ...super.candidates()];
  }

  protected override builderFor(node: InnerSchema, place: Place): BranchBuilder {
    const { decoding, kind, found } = this;
    if ('slot' in node) {
      const inner = new InvocationBuilder(decoding, kind, node, this, place, found);
      inner.onFound = this.onFound;
      return inner;
    }
    const body = super.builderFor(node, place);
    found.push(body);
    this.onFound?.(body.path);
    return body;
  }

  /** Only the keys matter on the way down. */
  protected override add(node: Member, instance: Instance, place: Place): void {
    if (node.kind === 'leaf' && node.isKey) super.add(node, instance, place);
  }

  private get noun(): string {
    return this.kind === 'notification' ? 'notification' : 'RPC or action';
  }

  private targets() {
    return this.kind === 'notification' ? this.schema.notifications : this.schema.operations;
  }
}
