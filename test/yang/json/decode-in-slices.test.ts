import { expect, it } from 'vitest';
import { BranchBuilder } from '../../../yang/codec/branch-builder.js';
import { Decoding } from '../../../yang/codec/decoding.js';
import { readObjectInSlices } from '../../../yang/json/decode-in-slices.js';
import { readObject } from '../../../yang/json/decode.js';
import { JsonText } from '../../../yang/json/text-cursor.js';
import { writeJson } from '../../../yang/json/write.js';
import { schemaOf } from '../../support/schema.js';

const schema = schemaOf(`module m { yang-version 1.1; namespace "urn:m"; prefix m;
  import ietf-yang-metadata { prefix md; }
  md:annotation tag { type string; }
  container top {
    leaf text { type string; }
    leaf-list number { type uint32; }
    list entry { key id; leaf id { type uint32; } leaf-list number { type uint32; } }
  } }`);

const numbers = Array.from({ length: 20_000 }, (_, index) => index);
const entries = numbers.map((id) => ({ id }));
const tag = { 'm:tag': 'a"]' };

it.each([
  ['a leaf-list', { number: numbers }],
  ['a list late in a list', { entry: [...entries.slice(0, 50), { id: 99, number: numbers }] }],
  ['annotated data', { entry: entries, '@': tag, '@number': [tag], number: numbers }],
  ['a stray annotation', { '@text': tag, entry: entries }],
  ['an unknown member', { other: [entries], text: 'a' }],
  ['an array for a leaf', { text: numbers }],
  ['an array for an entry', { entry: [numbers] }],
  ['an array in a leaf-list', { number: [1, numbers] }],
  ['an object for a list', { entry: { entries } }],
  ['an array for a container', entries],
])('pauses in %s, and decodes it as in one go', (_, top) => {
  const text = JSON.stringify({ 'm:top': top });
  const outcomeOf = (read: (cursor: JsonText, builder: BranchBuilder) => void) => {
    const builder = new BranchBuilder(new Decoding(schema), schema.root);
    read(JsonText.open(text), builder);
    return [
      [...writeJson(schema, builder.build())].join(''),
      builder.decoding.diagnostics.map(({ message, position }) => [message, position]),
    ];
  };
  let pauses = 0;
  expect(
    outcomeOf((cursor, builder) => (pauses = [...readObjectInSlices(cursor, builder)].length)),
  ).toEqual(outcomeOf(readObject));
  expect(pauses).toBeGreaterThanOrEqual(numbers.length);
});
