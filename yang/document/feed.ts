import type { BranchBuilder } from '../codec/branch-builder.js';
import type { DecodeOptions, Encoding } from '../codec/decoding.js';
import { YangError } from '../error.js';
import { readObjectInSlices } from '../json/decode-in-slices.js';
import { JsonText } from '../json/text-cursor.js';
import type { Work } from '../work.js';
import { DataSink } from '../xml/data-sink.js';
import { XmlReader } from '../xml/reader.js';
import type { XmlSink } from '../xml/sink.js';

/** The element, or the only member, that holds a document's data. */
export interface Wrapper {
  readonly name: string;
  readonly module: string;
  readonly namespace: string;
}

export const wrapperFor = (name: string, module: { name: string; namespace: string }): Wrapper => ({
  name,
  module: module.name,
  namespace: module.namespace,
});

const XML_PIECE_LENGTH = 2 ** 16;

/** Decodes the top-level nodes of a message into `builder`. Throws if it is not well-formed. */
export function* feed(text: string, encoding: Encoding, builder: BranchBuilder): Work<void> {
  const { options } = builder.decoding;
  if (encoding === 'xml') return yield* readXmlInSlices(text, new DataSink(builder), options);
  const cursor = JsonText.open(text, options);
  yield* readObjectInSlices(cursor, builder, { isTop: true });
  cursor.end();
}

/** Like `feed`, for the nodes inside `wrapper`. */
export function* feedWrapped(
  text: string,
  encoding: Encoding,
  wrapper: Wrapper,
  builder: BranchBuilder,
): Work<void> {
  const { options } = builder.decoding;
  if (encoding === 'xml') {
    const open = ({ name, namespace }: { name: string; namespace: string }) =>
      name === wrapper.name && namespace === wrapper.namespace
        ? new DataSink(builder)
        : refuseWrapper(encoding, wrapper, name);
    return yield* readXmlInSlices(text, { open }, options);
  }
  const cursor = JsonText.open(text, options);
  if (cursor.kind() === 'object') {
    for (const [name] of cursor.eachMember()) {
      if (name !== `${wrapper.module}:${wrapper.name}`) refuseWrapper(encoding, wrapper, name);
      yield* readObjectInSlices(cursor, builder);
    }
  } else {
    yield* readObjectInSlices(cursor, builder);
  }
  cursor.end();
}

export function* readXmlInSlices(text: string, sink: XmlSink, options: DecodeOptions): Work<void> {
  const reader = new XmlReader(sink, options);
  for (let start = 0; start < text.length; start += XML_PIECE_LENGTH) {
    const piece = text.slice(start, start + XML_PIECE_LENGTH);
    // The parser collects a text or a comment until it ends.
    options.meter?.charge(piece.length);
    reader.write(piece);
    yield;
  }
  reader.end();
}

export function refuseWrapper(encoding: Encoding, wrapper: Wrapper, found: string): never {
  const expected =
    encoding === 'xml'
      ? `<${wrapper.name} xmlns="${wrapper.namespace}">…</${wrapper.name}>`
      : `{"${wrapper.module}:${wrapper.name}": {…}}`;
  const message = `The content must be ${expected}, but it starts with "${found}".`;
  throw new YangError({ tag: 'unknown-element', message, expected, info: { badElement: found } });
}
