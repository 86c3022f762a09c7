import { BranchBuilder, type InnerSchema } from '../../../yang/codec/branch-builder.js';
import type { Decoding, Place } from '../../../yang/codec/decoding.js';
import type { Branch } from '../../../yang/data/tree.js';
import type { BranchSchema, ValueContext } from '../../../yang/schema/schema.js';
import type { ValueSchema } from '../../../yang/types/describe.js';
import { Rejection } from '../../../yang/types/rejection.js';
import type { Value } from '../../../yang/types/value.js';
import { DataSink } from '../../../yang/xml/data-sink.js';
import { IGNORE, type XmlSink, type XmlTag } from '../../../yang/xml/sink.js';

/** What a device holds is shown even where it breaks the device's own schema. */
class TolerantBuilder extends BranchBuilder {
  protected override builderFor(node: InnerSchema, place: Place): BranchBuilder {
    return new TolerantBuilder(this.decoding, node, this, place);
  }

  protected override parse(node: ValueSchema, input: Value, context: ValueContext): Value {
    const value = node.type.parse(input, context);
    return value instanceof Rejection ? input : value;
  }
}

/** May take a top-level element of a reply away from the decoder. */
export type Diversion = (tag: XmlTag, decoding: Decoding) => XmlSink | undefined;

/** Decodes a reply as it arrives. If that fails or is given up, the session goes on. */
export class ReplyDecoder implements XmlSink {
  private builder: BranchBuilder | undefined;
  private sinks: XmlSink[];
  private failure: unknown;

  constructor(decoding: Decoding, parent: BranchSchema, divert?: Diversion) {
    this.builder = new TolerantBuilder(decoding, parent);
    const data = new DataSink(this.builder);
    this.sinks = [divert ? { open: (tag) => divert(tag, decoding) ?? data.open(tag) } : data];
  }

  open(tag: XmlTag): XmlSink {
    const top = this.sinks.at(-1);
    // Vendors add attributes of their own. Those inside anydata are content, and stay.
    const isBare = tag.attributes.length === 0 || !(top instanceof DataSink);
    this.attempt(() => top && this.sinks.push(top.open(isBare ? tag : { ...tag, attributes: [] })));
    return top ? this : IGNORE;
  }

  text(text: string): void {
    this.sinks.at(-1)?.text?.(text);
  }

  close(): void {
    this.attempt(() => this.sinks.pop()?.close?.());
  }

  result(): Branch {
    if (!this.builder) throw this.failure;
    return this.builder.build();
  }

  /** Frees what was decoded, and skips the rest. */
  giveUp(cause?: unknown): void {
    [this.builder, this.sinks, this.failure] = [undefined, [], cause];
  }

  private attempt(step: () => unknown): void {
    try {
      step();
    } catch (error) {
      this.giveUp(error);
    }
  }
}
