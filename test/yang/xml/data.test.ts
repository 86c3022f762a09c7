import { describe, expect, it } from 'vitest';
import { Decoding } from '../../../yang/codec/decoding.js';
import { InvocationBuilder } from '../../../yang/codec/invocation-builder.js';
import { formatPath } from '../../../yang/data/path.js';
import { DataSink } from '../../../yang/xml/data-sink.js';
import { readXml } from '../../../yang/xml/reader.js';
import { writeXml } from '../../../yang/xml/write.js';
import { jsonOf, model, schema, treeOf, write, zooJson, zooXml } from '../../support/zoo.js';

describe('reading XML', () => {
  it('resolves the prefix of an identity by its namespace', () => {
    const text = zooXml(
      '<favourite xmlns:z="urn:example:farm">z:goat</favourite><favourite>cat</favourite>',
    );
    expect(jsonOf(treeOf(text))).toEqual(
      zooJson({ favourite: ['example-farm:goat', 'example-zoo:cat'] }),
    );
  });

  it('takes children in any order, and entries that others stand between', () => {
    const text = zooXml(
      '<route>b</route><rule><prefix>::/0</prefix><name>n</name></rule><route>a</route>',
    );
    expect(jsonOf(treeOf(text))).toEqual(
      zooJson({ route: ['b', 'a'], rule: [{ name: 'n', prefix: '::/0' }] }),
    );
  });

  it('knows two spellings of an IPv6 key for one entry', () => {
    const rule = (prefix: string) => `<rule><name>n</name><prefix>${prefix}</prefix></rule>`;
    expect(model.validate(zooXml(rule('2001:DB8:0::/32') + rule('2001:db8::/32')))).toMatchObject([
      { tag: 'bad-element', path: "/example-zoo:zoo/rule[name='n'][prefix='2001:db8::/32']" },
    ]);
  });

  it.each([
    ['<nmae/>', 'unknown-element', '', 'Did you mean "name"?'],
    ['<barn/>', 'unknown-element', '', 'give it xmlns="urn:example:farm"'],
    ['<x xmlns="urn:none"/>', 'unknown-namespace', '', 'no module has the namespace "urn:none"'],
    ['<toString/>', 'unknown-element', '', 'no node "toString"'],
    ['<name>a</name><name>b</name>', 'bad-element', '/name', 'given twice'],
    ['<tunnel/><tunnel/>', 'bad-element', '/tunnel', 'given twice'],
    ['<tag>a</tag><tag>a</tag>', 'bad-element', "/tag[.='a']", 'two entries'],
    ['<name><b/></name>', 'unknown-element', '/name', 'holds a value'],
    ['<shop>Ann</shop>', 'bad-element', '/shop', 'not text'],
    ['<extra>text</extra>', 'bad-element', '/extra', 'not text'],
    ['<rule><name>n</name></rule>', 'missing-element', '/rule', 'lacks its key "prefix"'],
    ['<reading>1</reading>', 'invalid-value', '/reading', 'state data'],
    ['<name colour="red"/>', 'unknown-attribute', '/name', '"colour"'],
    ['<name operation="delete"/>', 'unknown-attribute', '/name', 'belongs in an edit'],
    ['<favourite>species</favourite>', 'invalid-value', '/favourite', 'species'],
  ])('refuses %s', (content, tag, path, cause) => {
    expect(model.validate(zooXml(content))).toMatchObject([
      { tag, path: `/example-zoo:zoo${path}`, message: expect.stringContaining(cause) },
    ]);
  });

  it('names the entry of a fault that comes before its key', () => {
    const text = zooXml('<animal><age>x</age><species>cat</species><name>Tom</name></animal>');
    expect(model.validate(text)).toMatchObject([
      { path: "/example-zoo:zoo/animal[name='Tom']/age" },
    ]);
  });

  it('finds an action below the entry that it is for', () => {
    const builder = new InvocationBuilder(new Decoding(schema), 'input');
    readXml(
      zooXml('<animal><name>Tom</name><feed><grams>5</grams></feed></animal>'),
      new DataSink(builder),
    );
    const { path, body } = builder.invocation();
    expect([formatPath(path), body.slots]).toEqual([
      "/example-zoo:zoo/animal[name='Tom']/feed",
      [5],
    ]);
  });
});

describe('writing XML', () => {
  const xmlFor = (content: object) => write(treeOf(zooJson(content)), 'xml');

  it('keeps a carriage return and the text "&amp;"', () => {
    expect(xmlFor({ name: 'a\r\n&amp; <]]>' })).toBe(
      zooXml('<name>a&#13;\n&amp;amp; &lt;]]&gt;</name>'),
    );
  });

  it('declares the prefixes in values, and keeps apart two modules with one prefix', () => {
    expect(
      xmlFor({
        mascot: '/example-zoo:zoo/example-farm:barn',
        'example-farm:barn': { resident: 'goat' },
      }),
    ).toBe(
      zooXml(
        '<mascot xmlns:z="urn:example:zoo" xmlns:z2="urn:example:farm">/z:zoo/z2:barn</mascot>' +
          '<barn xmlns="urn:example:farm"><resident xmlns:z="urn:example:farm">z:goat</resident></barn>',
      ),
    );
  });

  it('declares the prefixes in an XPath expression', () => {
    expect(
      write(treeOf(zooXml('<query xmlns:q="urn:example:zoo">/q:zoo/q:name</query>')), 'xml'),
    ).toBe(zooXml('<query xmlns:z="urn:example:zoo">/z:zoo/z:name</query>'));
  });

  it('writes annotations as attributes', () => {
    const annotated = {
      capacity: 100,
      '@capacity': { 'ietf-netconf-with-defaults:default': true },
      shop: { '@': { 'example-zoo:note': 'a"\n' } },
    };
    expect(xmlFor(annotated)).toBe(
      zooXml(
        '<capacity xmlns:wd="urn:ietf:params:xml:ns:netconf:default:1.0" wd:default="true">100</capacity>' +
          '<shop xmlns:z="urn:example:zoo" z:note="a&quot;&#10;"/>',
      ),
    );
  });

  it('gives a long list in pieces of about 64 KB', () => {
    const tag = Array.from({ length: 20_000 }, (_, index) => `tag-${index}`);
    const pieces = [...writeXml(schema, treeOf(zooJson({ tag })))];
    expect(pieces.length).toBeGreaterThan(5);
    expect(Math.max(...pieces.map(({ length }) => length))).toBeLessThan(66_000);
    expect(pieces.join('').match(/<tag>/g)).toHaveLength(tag.length);
  });
});
