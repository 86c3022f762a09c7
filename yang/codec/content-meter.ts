import { YangError } from '../error.js';
import type { Meter } from '../meter.js';
import type { AnySchema } from '../schema/schema.js';
import type { BranchBuilder } from './branch-builder.js';

/** Bounds the content of one anydata or anyxml node, which is converted in one go when it is read. */
export class ContentMeter implements Meter {
  readonly mostNodes: number;
  private nodes = 0;

  constructor(
    private readonly builder: BranchBuilder,
    private readonly node: AnySchema,
  ) {
    this.mostNodes = builder.decoding.options.maxAnyNodes ?? Infinity;
  }

  charge(bytes: number): void {
    const { builder, node } = this;
    builder.decoding.charge(bytes);
    builder.decoding.sample(() => [...builder.path, { node }]);
  }

  count(nodes: number, bytesEach: number): void {
    if ((this.nodes += nodes) <= this.mostNodes) return this.charge(nodes * bytesEach);
    const message = `"${this.node.name}" holds more than ${this.mostNodes} nodes, the limit "anydata-nodes".`;
    throw new YangError({ tag: 'too-big', layer: 'rpc', message });
  }
}
