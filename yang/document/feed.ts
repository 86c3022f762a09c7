import type { BranchBuilder } from '../codec/branch-builder.js';
import type { Encoding } from '../codec/decoding.js';
import { YangError } from '../error.js';
import { readObject } from '../json/decode.js';
import { JsonText } from '../json/text-cursor.js';
import { DataSink } from '../xml/data-sink.js';
import { readXml } from '../xml/reader.js';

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

/** Decodes the top-level nodes of a message into `builder`. Throws if it is not well-formed. */
export function feed(text: string, encoding: Encoding, builder: BranchBuilder): void {
  const { options } = builder.decoding;
  if (encoding === 'xml') readXml(text, new DataSink(builder), options);
  else JsonText.read(text, (cursor) => readObject(cursor, builder, { isTop: true }), options);
}

/** Like `feed`, for the nodes inside `wrapper`. */
export function feedWrapped(
  text: string,
  encoding: Encoding,
  wrapper: Wrapper,
  builder: BranchBuilder,
): void {
  const { options } = builder.decoding;
  if (encoding === 'xml') {
    const open = ({ name, namespace }: { name: string; namespace: string }) =>
      name === wrapper.name && namespace === wrapper.namespace
        ? new DataSink(builder)
        : refuseWrapper(encoding, wrapper, name);
    return readXml(text, { open }, options);
  }
  JsonText.read(
    text,
    (cursor) => {
      if (cursor.kind() !== 'object') return readObject(cursor, builder);
      cursor.members((name) => {
        if (name !== `${wrapper.module}:${wrapper.name}`) refuseWrapper(encoding, wrapper, name);
        readObject(cursor, builder);
      });
    },
    options,
  );
}

export function refuseWrapper(encoding: Encoding, wrapper: Wrapper, found: string): never {
  const expected =
    encoding === 'xml'
      ? `<${wrapper.name} xmlns="${wrapper.namespace}">…</${wrapper.name}>`
      : `{"${wrapper.module}:${wrapper.name}": {…}}`;
  const message = `The content must be ${expected}, but it starts with "${found}".`;
  throw new YangError({ tag: 'unknown-element', message, expected, info: { badElement: found } });
}
