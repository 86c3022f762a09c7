import { describe, expect, it } from 'vitest';
import { branchFromObject, branchToObject } from '../../../yang/json/objects.js';
import { jsonOf, model, schema, treeOf, write, zooJson, zooXml } from '../../support/zoo.js';

const throughRecord = (text: string) =>
  branchFromObject(schema, schema.root, JSON.parse(JSON.stringify(branchToObject(treeOf(text)))));

describe('anydata and anyxml', () => {
  it('convert modelled content with its types', () => {
    const xml = zooXml(
      `<extra>${zooXml('<capacity>5</capacity><free/><tag>a</tag><shop/>')}</extra>`,
    );
    const json = zooJson({ extra: { zoo: { capacity: 5, free: [null], tag: ['a'], shop: {} } } });
    expect(jsonOf(treeOf(xml))).toEqual(json);
    expect(write(treeOf(json), 'xml')).toBe(xml);
  });

  it('convert other content of known modules as strings', () => {
    const xml = zooXml(
      '<extra>\n <memo xmlns="urn:example:farm">\n  <line>1</line><line>2</line></memo></extra>',
    );
    expect(jsonOf(treeOf(xml))).toEqual(
      zooJson({ extra: { 'example-farm:memo': { line: ['1', '2'] } } }),
    );
  });

  it.each([
    '<sign>Do <b xmlns="urn:html" id="x">not</b> feed&#13;</sign>',
    '<sign>plain &amp; simple</sign>',
    '<extra><a xmlns="urn:unknown" xmlns:p="urn:p">p:x</a></extra>',
    '<extra><a xmlns="urn:example:zoo">1</a><b xmlns="urn:example:zoo"/><a xmlns="urn:example:zoo">2</a></extra>',
  ])('keep %s through JSON and through a record', (content) => {
    const xml = zooXml(content);
    expect(write(treeOf(write(treeOf(xml), 'json')), 'xml')).toBe(xml);
    expect(write(throughRecord(xml), 'xml')).toBe(xml);
  });

  it.each([
    '"sign":[true,null,[1]]',
    '"sign":{"not a name":"<"}',
    '"extra":{"other:big":18446744073709551615}',
    '"extra":{"@json":"5"}',
    '"extra":{"@xml":"text"}',
  ])('keep %s through XML and through a record', (member) => {
    const json = `{"example-zoo:zoo":{${member}}}`;
    expect(write(throughRecord(json), 'json')).toBe(json);
    expect(write(treeOf(write(treeOf(json), 'xml')), 'json')).toBe(json);
  });

  it('do not differ by their encoding', () => {
    const xml = zooXml('<extra><memo>a</memo></extra>');
    expect(model.diff(xml, zooJson({ extra: { memo: 'a' } }))).toEqual([]);
    expect(model.diff(xml, zooJson({ extra: { memo: 'b' } }))).toMatchObject([{ kind: 'update' }]);
  });

  it('cannot smuggle markup into an XML reply', () => {
    const xml = write(
      treeOf(zooJson({ sign: { '@xml': '</sign><name>forged</name><sign>' } })),
      'xml',
    );
    expect(jsonOf(treeOf(xml))['example-zoo:zoo']).not.toHaveProperty('name');
  });
});
