import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { branchFromObject, branchToObject } from '../../../yang/json/objects.js';
import { JsonText } from '../../../yang/json/text-cursor.js';
import type { ListSchema } from '../../../yang/schema/schema.js';
import { nodeAt } from '../../support/schema.js';
import { jsonOf, model, problemsIn, schema, treeOf, write, zooJson } from '../../support/zoo.js';

const minified = (text: string) => JsonText.read(text, (cursor) => cursor.text());

describe('the JSON parser', () => {
  it('agrees with JSON.parse', () => {
    const agrees = (value: unknown) =>
      minified(JSON.stringify(value, undefined, 1)) === JSON.stringify(value);
    fc.assert(fc.property(fc.jsonValue({ stringUnit: 'binary' }), agrees), {
      seed: 1,
      numRuns: 300,
    });
  });

  it.each(
    [
      ['{"a": 1,\n "a": 2}', 2, 2, 'given twice'],
      ['{"a": 1, "\\u0061": 2}', 1, 10, 'given twice'],
      ['{"a": 1,}', 1, 9, 'Remove the comma'],
      ['{\r\n// note\r\n}', 2, 1, 'no comments'],
      ["{'a': 1}", 1, 2, 'double quotes'],
      ['{"a": 01}', 1, 7, 'found "01"'],
      ['{"a": "C:\\dir"}', 1, 10, 'backslash'],
      ['{"a": "x', 1, 9, 'not closed'],
      ['{"a": [1', 1, 9, 'ends where'],
      ['{} {}', 1, 4, 'expected the end'],
      ['['.repeat(1e6), 1, 257, 'more than 256 deep'],
    ].map(([text, ...rest]) => [String(text).slice(0, 24), text, ...rest]),
  )('refuses %j', (_, text, line, column, cause) => {
    expect(problemsIn(() => minified(text))).toMatchObject([
      { line, column, message: expect.stringContaining(cause) },
    ]);
  });
});

describe('RFC 7951', () => {
  it.each([
    ['{"zoo": {}}', 'write "example-zoo:zoo"'],
    ['{"example-zoo:zoo": {"barn": {}}}', 'write "example-farm:barn"'],
    ['{"example-zoo:zoo": {"visitors": 5}}', '"5"'],
    ['{"example-zoo:zoo": {"capacity": "5"}}', 'quotes'],
    ['{"example-zoo:zoo": {"free": null}}', '[null]'],
    ['{"example-zoo:zoo": {"name": {}}}', 'takes a string'],
    ['{"example-zoo:zoo": {"tag": "a"}}', 'an array of values'],
    ['{"example-zoo:zoo": {"rule": {}}}', 'an array of objects'],
    ['{"example-zoo:zoo": {"shop": []}}', 'takes an object'],
    ['{"example-zoo:zoo": {"name": "a", "example-zoo:name": "b"}}', 'given twice'],
    ['{"example-zoo:zoo": {"@name": {}}}', 'not there'],
    ['{"example-zoo:zoo": {"@": {"note": "x"}}}', 'Did you mean "example-zoo:note"?'],
    ['{"example-zoo:zoo": {"name": null}}', 'leave it out'],
    ['// note\n{}', 'no comments'],
    ['[]', 'must be a JSON object'],
  ])('says how to mend %s', (text, remedy) => {
    expect(model.validate(text)).toMatchObject([{ message: expect.stringContaining(remedy) }]);
  });

  it('does not quote a 64-bit number as a float rounds it', () => {
    const [problem] = model.validate('{"example-zoo:zoo": {"visitors": 18446744073709551615}}');
    expect(problem.value).toBe('18446744073709551615');
    expect(problem.message).toContain('"18446744073709551615"');
  });

  it('takes __proto__ and constructor as names', () => {
    const text = '{"example-zoo:zoo":{"__proto__":"p","constructor":"c"}}';
    const object = branchToObject(treeOf(text));
    expect(JSON.stringify(object)).toBe(text);
    expect(write(branchFromObject(schema, schema.root, object), 'json')).toBe(text);
  });

  it('keeps the annotations of every kind of node, wherever they stand (RFC 7952 5.2)', () => {
    const note = (text: string) => ({ 'example-zoo:note': text });
    const data = zooJson({
      '@name': note('leaf'),
      name: 'n',
      route: ['b', 'a', 'c'],
      '@route': [null, { 'example-zoo:like': 'example-farm:goat' }, null],
      rule: [{ name: 'n', prefix: '::/0', '@': note('entry') }],
      extra: { '@': note('anydata'), x: 'y' },
      sign: 'text',
      '@sign': note('anyxml'),
      '@': note('container'),
    });
    const tree = treeOf(data);
    expect(jsonOf(tree)).toEqual(data);
    expect(jsonOf(treeOf(write(tree, 'xml')))).toEqual(data);
    expect(jsonOf(branchFromObject(schema, schema.root, branchToObject(tree)))).toEqual(data);
  });
});

describe('plain objects', () => {
  const animal = nodeAt<ListSchema>(schema, '/example-zoo:zoo/animal');

  it('make one entry, with canonical values and without undefined members', () => {
    const entry = branchFromObject(schema, animal, { name: 'Tom', species: 'cat', age: undefined });
    expect(branchToObject(entry)).toStrictEqual({ name: 'Tom', species: 'example-zoo:cat' });
  });

  it('are checked', () => {
    expect(problemsIn(() => branchFromObject(schema, animal, { age: 300 }))).toMatchObject([
      { tag: 'invalid-value' },
      { tag: 'missing-element' },
    ]);
  });

  it('may hold a 64-bit value as a bigint', () => {
    expect(model.parse(zooJson({ visitors: 2n ** 63n }))).toEqual(
      zooJson({ visitors: '9223372036854775808' }),
    );
  });

  it('are refused if they contain themselves', () => {
    const loop: Record<string, unknown> = {};
    loop.again = loop;
    expect(model.validate(zooJson({ extra: loop }))).toMatchObject([{ tag: 'too-big' }]);
  });
});
