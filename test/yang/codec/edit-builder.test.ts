import { describe, expect, it } from 'vitest';
import { type DefaultOperation, EditBuilder } from '../../../yang/codec/edit-builder.js';
import { formatPath } from '../../../yang/data/path.js';
import { applyEdits } from '../../../yang/edit/apply.js';
import { DataSink } from '../../../yang/xml/data-sink.js';
import { readXml } from '../../../yang/xml/reader.js';
import {
  jsonOf,
  model,
  NC,
  problemsIn,
  schema,
  treeOf,
  zooJson,
  zooXml,
} from '../../support/zoo.js';

const PREFIXES = ` xmlns:nc="${NC}" xmlns:y="urn:ietf:params:xml:ns:yang:1" xmlns:z="urn:example:zoo" xmlns:wd="urn:ietf:params:xml:ns:netconf:default:1.0"`;

function editsOf(content: string, defaultOperation?: DefaultOperation) {
  const builder = EditBuilder.create(schema);
  readXml(zooXml(content, PREFIXES), new DataSink(builder));
  return builder.edits(defaultOperation);
}

const edited = (before: object, content: string, defaultOperation?: DefaultOperation) =>
  jsonOf(applyEdits(treeOf(zooJson(before)), editsOf(content, defaultOperation)))[
    'example-zoo:zoo'
  ] ?? {};

const TOM = { name: 'Tom', species: 'example-zoo:cat', age: 3 };
const rule = (name: string) => ({ name, prefix: '::/0' });

describe('the edit decoder', () => {
  it('makes one edit of a subtree with one operation, and parents come first', () => {
    const edits = editsOf(
      '<tag>a</tag><animal nc:operation="replace"><age nc:operation="remove"/><name>Tom</name><species>cat</species></animal><tag>b</tag>',
    );
    expect(edits.map(({ operation, path }) => `${operation} ${formatPath(path)}`)).toEqual([
      'merge /',
      "replace /example-zoo:zoo/animal[name='Tom']",
      "remove /example-zoo:zoo/animal[name='Tom']/age",
    ]);
  });

  it.each<[string, object, string, object, DefaultOperation?]>([
    [
      'deletes a leaf by an empty element',
      { capacity: 5, name: 'n' },
      '<capacity nc:operation="delete"/>',
      { name: 'n' },
    ],
    [
      'honours an operation in no namespace',
      { name: 'n' },
      '<name operation="delete">n</name>',
      {},
    ],
    [
      'deletes one entry of a leaf-list',
      { tag: ['a', 'b'] },
      '<tag nc:operation="delete">a</tag>',
      { tag: ['b'] },
    ],
    [
      'ignores the content of what it deletes',
      { animal: [TOM] },
      '<animal nc:operation="delete"><name>Tom</name><age/></animal>',
      {},
    ],
    [
      'replaces with an empty container',
      { tunnel: { length: 1 } },
      '<tunnel nc:operation="replace"/>',
      {},
    ],
    [
      'deletes below a replace by the old data',
      { animal: [TOM] },
      '<animal nc:operation="replace"><name>Tom</name><age nc:operation="delete"/></animal>',
      { animal: [{ name: 'Tom' }] },
    ],
    [
      'joins two elements for one entry',
      {},
      '<animal><name>Tom</name><age>3</age></animal><animal><name>Tom</name><species>cat</species></animal>',
      { animal: [TOM] },
    ],
    [
      'deletes and then writes one leaf',
      { name: 'a' },
      '<name nc:operation="delete"/><name>b</name>',
      { name: 'b' },
    ],
    [
      'switches a case and deletes the old one',
      { gate: 'g' },
      '<tunnel><length>1</length></tunnel><gate nc:operation="delete"/>',
      { tunnel: { length: 1 } },
    ],
    [
      'leaves the active case when an absent one is removed',
      { gate: 'g' },
      '<tunnel><length nc:operation="remove"/></tunnel>',
      { gate: 'g' },
    ],
    [
      'writes only marked nodes under none',
      { name: 'a' },
      '<name>b</name><tag nc:operation="merge">t</tag>',
      { name: 'a', tag: ['t'] },
      'none',
    ],
    [
      'replaces all under replace',
      { name: 'a', tag: ['t'] },
      '<tag nc:operation="create">u</tag>',
      { tag: ['u'] },
      'replace',
    ],
    [
      'keeps the order of placed and plain entries',
      { route: ['x'] },
      '<route y:insert="last">a</route><route>b</route><route y:insert="before" y:value="x">c</route>',
      { route: ['c', 'x', 'a', 'b'] },
    ],
    [
      'reads the keys of a sibling in any order and spelling',
      { rule: [rule('a'), rule('b')] },
      `<rule y:insert="after" y:key="[z:prefix='0::0/0'][ name = &quot;a&quot; ]"><name>c</name><prefix>::/0</prefix></rule>`,
      { rule: [rule('a'), rule('c'), rule('b')] },
    ],
    [
      'returns a tagged leaf to its default',
      { capacity: 5 },
      '<capacity wd:default="true">100</capacity>',
      {},
    ],
    [
      'sets a leaf whose tag is false',
      {},
      '<capacity wd:default="false">100</capacity>',
      { capacity: 100 },
    ],
    [
      'stores an annotation',
      {},
      '<name z:note="x">n</name>',
      { name: 'n', '@name': { 'example-zoo:note': 'x' } },
    ],
    [
      'stores the annotation of a leaf with its own operation',
      { name: 'o' },
      '<name nc:operation="replace" z:note="x">n</name>',
      { name: 'n', '@name': { 'example-zoo:note': 'x' } },
    ],
  ])('%s', (_, before, content, after, defaultOperation) => {
    expect(edited(before, content, defaultOperation)).toEqual(after);
  });

  it('replaces other top-level nodes too under replace (RFC 6241 7.2)', () => {
    const after = applyEdits(
      treeOf({ 'example-zoo:motto': 'm' }),
      editsOf('<name>n</name>', 'replace'),
    );
    expect(jsonOf(after)).toEqual(zooJson({ name: 'n' }));
  });

  it.each<[string, string, DefaultOperation?]>([
    ['<name nc:operation="erase"/>', 'bad-attribute'],
    ['<name nc:operation="merge" operation="delete"/>', 'bad-attribute'],
    ['<animal><name nc:operation="delete">Tom</name></animal>', 'bad-attribute'],
    ['<shop nc:operation="delete"><owner nc:operation="create">x</owner></shop>', 'bad-attribute'],
    ['<animal nc:operation="delete"/>', 'missing-element'],
    ['<tag y:insert="first">a</tag>', 'unknown-attribute'],
    ['<route y:insert="after">a</route>', 'missing-attribute'],
    ['<route y:value="b">a</route>', 'missing-attribute'],
    [
      `<rule y:insert="after" y:key="[name='a']"><name>c</name><prefix>::/0</prefix></rule>`,
      'bad-attribute',
    ],
    ['<gate nc:operation="create">g</gate><tunnel><length>1</length></tunnel>', 'bad-element'],
    ['<gate>g</gate><tunnel><length nc:operation="create">1</length></tunnel>', 'bad-element'],
    ['<capacity wd:default="true">7</capacity>', 'invalid-value'],
    ['<capacity wd:default="true" nc:operation="delete">100</capacity>', 'invalid-value'],
    ['<capacity wd:default="true" nc:operation="create">100</capacity>', 'data-exists'],
    ['<shop><owner nc:operation="create">x</owner></shop>', 'data-missing', 'none'],
  ])('refuses %s', (content, tag, defaultOperation) => {
    expect(problemsIn(() => edited({ capacity: 5 }, content, defaultOperation))).toMatchObject([
      { tag },
    ]);
  });

  it('gives the error-info of RFC 6241 Appendix A', () => {
    expect(() => editsOf('<name nc:operation="erase"/><x xmlns="urn:x"/>')).toThrow(
      expect.objectContaining({
        diagnostics: [
          expect.objectContaining({ info: { badAttribute: 'operation', badElement: 'name' } }),
          expect.objectContaining({ info: { badElement: 'x', badNamespace: 'urn:x' } }),
        ],
      }),
    );
  });

  it('reads the same attributes as JSON annotations', () => {
    const edit = zooJson({ tag: ['a'], '@tag': [{ 'ietf-netconf:operation': 'delete' }] });
    expect(model.applyEdit(zooJson({ tag: ['a', 'b'] }), edit)).toEqual(zooJson({ tag: ['b'] }));
  });
});
