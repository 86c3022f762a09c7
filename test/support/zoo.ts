// A schema with every kind of node, and shorthands for its data.
import { join } from 'node:path';
import type { Encoding } from '../../yang/codec/decoding.js';
import { joinPieces } from '../../yang/codec/print.js';
import type { Branch } from '../../yang/data/tree.js';
import { readSoundTree } from '../../yang/document/read-file.js';
import { encodeBranch } from '../../yang/document/resource.js';
import { type DataInput, sourceFileOf } from '../../yang/document/source-file.js';
import { loadSchema } from '../../yang/files/load-schema.js';
import { Model } from '../../yang/model.js';
import { type Problem, problemsOf } from '../../yang/problem.js';

export const ZOO_FILES = ['example-zoo.yang', 'example-farm.yang'].map((name) =>
  join(import.meta.dirname, 'fixtures', name),
);
export const schema = loadSchema({ files: ZOO_FILES });
export const model = new Model(schema);

export const NC = 'urn:ietf:params:xml:ns:netconf:base:1.0';

export const zooXml = (content: string, attributes = '') =>
  `<zoo xmlns="urn:example:zoo"${attributes}>${content}</zoo>`;
export const zooJson = (content: object) => ({ 'example-zoo:zoo': content });

export const treeOf = (input: DataInput) =>
  readSoundTree(schema, sourceFileOf(input), { type: 'state' }).body;
export const write = (tree: Branch, encoding: Encoding, pretty = false) =>
  joinPieces(encodeBranch(schema, tree, { encoding, pretty }));
export const jsonOf = (tree: Branch) => JSON.parse(write(tree, 'json'));

/** The faults that `work` throws; none if it returns. */
export function problemsIn(work: () => unknown): Problem[] {
  try {
    work();
    return [];
  } catch (error) {
    return problemsOf(error);
  }
}
