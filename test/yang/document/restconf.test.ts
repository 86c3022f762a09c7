import { describe, expect, it } from 'vitest';
import { joinPieces } from '../../../yang/codec/print.js';
import type { Branch } from '../../../yang/data/tree.js';
import { findAt, formatPath } from '../../../yang/data/path.js';
import { formatApiPath, parseApiPath } from '../../../yang/document/api-path.js';
import {
  decodeChild,
  decodeParameters,
  decodeTarget,
  encodeParameters,
  encodeResource,
} from '../../../yang/document/resource.js';
import { decodeYangPatch } from '../../../yang/document/yang-patch.js';
import { applyEdits } from '../../../yang/edit/apply.js';
import { branchToObject } from '../../../yang/json/objects.js';
import { atOnce } from '../../../yang/work.js';
import { jsonOf, problemsIn, schema, treeOf, zooJson } from '../../support/zoo.js';

const at = (text: string) => parseApiPath(schema, `/example-zoo:zoo${text}`);
const JSON_BODY = { encoding: 'json' } as const;
const XML_BODY = { encoding: 'xml' } as const;

describe('api-paths (RFC 8040 3.5.3)', () => {
  it.each([
    ['/rule=a%2Cb%2F%27%22%20,%3A%3A%2F0', [`a,b/'" `, '::/0']],
    ['/rule=,%3A%3A%2F0', ['', '::/0']],
    ['/animal=', ['']],
    ['/tag=%252C', ['%2C']],
    ['/favourite=example-farm%3Agoat', ['example-farm:goat']],
    ['/animal', undefined],
    ['/example-farm:barn/resident', undefined],
    ['/animal=Tom/feed', undefined],
  ])('reads and writes %s', (text, keys) => {
    expect(at(text).at(-1)?.keys).toEqual(keys);
    expect(formatApiPath(at(text))).toBe(`/example-zoo:zoo${text}`);
  });

  it.each([
    ['/rule=a', 'rule=<name>,<prefix>'],
    ['/animal=a,b', '%2C'],
    ['/animal/age', 'by its keys'],
    ['/name=x', 'no keys'],
    ['/name/x', 'Nothing can follow'],
    ['/tag=%ff', 'percent-encoded'],
    ['/barn', 'example-farm:barn'],
    ['/rule=a,nonsense', 'nonsense'],
  ])('refuses %s', (text, cause) => {
    expect(problemsIn(() => at(text))).toMatchObject([{ message: expect.stringContaining(cause) }]);
  });
});

describe('bodies', () => {
  it('give the path of what a POST creates, even an empty container', () => {
    const pathOf = (text: string) =>
      formatPath(atOnce(decodeChild(schema, at(''), text, JSON_BODY)).path);
    expect(pathOf('{"example-zoo:animal": [{"name": "Tom"}]}')).toBe(
      "/example-zoo:zoo/animal[name='Tom']",
    );
    expect(pathOf('{"example-zoo:tunnel": {}}')).toBe('/example-zoo:zoo/tunnel');
  });

  it('may leave the keys to the URL, where that is allowed', () => {
    const text = '<animal xmlns="urn:example:zoo"><age>4</age></animal>';
    const entry = atOnce(
      decodeTarget(schema, at('/animal=Tom'), text, { ...XML_BODY, keysOptional: true }),
    );
    expect(branchToObject(entry.content as Branch)).toEqual({ name: 'Tom', age: 4 });
    expect(() => atOnce(decodeTarget(schema, at('/animal=Tom'), text, XML_BODY))).toThrow(
      'lacks its key',
    );
  });

  it.each([
    ['{"example-zoo:animal": [{"name": "Max"}]}', 'but the target is'],
    ['{"example-zoo:animal": [{"name": "Tom"}, {"name": "Max"}]}', 'exactly one'],
    ['{"animal": [{"name": "Tom"}]}', 'write "example-zoo:animal"'],
    ['{}', 'no data node'],
  ])('refuse %s', (text, cause) => {
    expect(() => atOnce(decodeTarget(schema, at('/animal=Tom'), text, JSON_BODY))).toThrow(cause);
  });

  it.each(['json', 'xml'] as const)('can be interrupted inside a long list in %s', (encoding) => {
    const animal = Array.from({ length: 10_000 }, (_, index) => ({
      name: `n${10_000 + index}`,
      age: 4,
    }));
    const entries = animal.map(({ name }) => `<animal><name>${name}</name><age>4</age></animal>`);
    const text =
      encoding === 'json'
        ? JSON.stringify(zooJson({ animal }))
        : `<zoo xmlns="urn:example:zoo">${entries.join('')}</zoo>`;
    const decode = () => decodeTarget(schema, at(''), text, { encoding });
    expect([...decode()].length).toBeGreaterThan(5);
    expect(branchToObject(atOnce(decode()).content as Branch)).toEqual({ animal });
  });

  it('wrap the datastore, an entry and parameters as RFC 8040 does', () => {
    const root = treeOf(zooJson({ animal: [{ name: 'Tom' }] }));
    const encoded = (path = at('/animal=Tom')) =>
      joinPieces(encodeResource(schema, path, findAt(root, path)!, JSON_BODY));
    expect(encoded()).toBe('{"example-zoo:animal":[{"name":"Tom"}]}');
    expect(encoded([])).toBe(
      '{"ietf-restconf:data":{"example-zoo:zoo":{"animal":[{"name":"Tom"}]}}}',
    );
    expect(
      jsonOf(atOnce(decodeTarget(schema, [], encoded([]), JSON_BODY)).content as Branch),
    ).toEqual(jsonOf(root));

    const xml = '<output xmlns="urn:example:zoo"><eaten>true</eaten></output>';
    const output = atOnce(
      decodeParameters(schema, at('/animal=Tom/feed'), 'output', xml, XML_BODY),
    );
    expect(joinPieces(encodeParameters(schema, output, XML_BODY))).toBe(xml);
    expect(joinPieces(encodeParameters(schema, output, JSON_BODY))).toBe(
      '{"example-zoo:output":{"eaten":true}}',
    );
  });
});

describe('YANG Patch (RFC 8072)', () => {
  const decode = (...edits: object[]) => {
    const edit = edits.map((each, index) => ({ ...each, 'edit-id': `e${index + 1}` }));
    const text = JSON.stringify({ 'ietf-yang-patch:yang-patch': { edit, 'patch-id': 'p' } });
    return decodeYangPatch(schema, at(''), text, JSON_BODY);
  };

  it('has every operation, with targets below the resource', () => {
    const { edits } = decode(
      {
        value: { route: ['c'] },
        operation: 'insert',
        target: '/route=c',
        where: 'before',
        point: '/route=a',
      },
      { operation: 'move', target: '/route=a' },
      { operation: 'create', target: '/shop', value: { 'example-zoo:shop': {} } },
      { operation: 'merge', target: '/', value: zooJson({ open: true }) },
      { operation: 'replace', target: '/name', value: { name: 'new' } },
      { operation: 'delete', target: '/capacity' },
      { operation: 'remove', target: '/logo' },
    );
    const before = treeOf(zooJson({ name: 'old', capacity: 1, route: ['a', 'b'] }));
    expect(jsonOf(applyEdits(before, edits))).toEqual(
      zooJson({ name: 'new', open: true, route: ['c', 'b', 'a'], shop: {} }),
    );
  });

  it.each([
    [{ operation: 'erase', target: '/name' }, 'is one of create'],
    [{ operation: 'merge', target: '/name' }, 'needs a "value"'],
    [{ operation: 'delete', target: '/name', value: {} }, 'takes no "value"'],
    [{ operation: 'delete', target: '/animal' }, 'one data node or one entry'],
    [{ operation: 'delete', target: '/reading=1' }, 'state data'],
    [{ operation: 'move', target: '/tag=a' }, 'not ordered by the user'],
    [{ operation: 'move', target: '/route=a', where: 'after' }, 'needs "point"'],
    [
      { operation: 'move', target: '/route=a', where: 'after', point: '/tag=a' },
      'the same "route"',
    ],
    [{ operation: 'merge', target: '/capacity', value: { capacity: 0 } }, '1..500'],
  ])('names the edit that has %j', (edit, cause) => {
    expect(() => decode({ operation: 'remove', target: '/name' }, edit)).toThrow(
      expect.objectContaining({
        patchId: 'p',
        editId: 'e2',
        message: expect.stringContaining(cause),
      }),
    );
  });
});
