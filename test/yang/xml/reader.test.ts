import { describe, expect, it } from 'vitest';
import {
  elementSink,
  formatXmlContent,
  parseXml,
  type XmlElement,
} from '../../../yang/xml/element.js';
import { XmlReader } from '../../../yang/xml/reader.js';
import { problemsIn } from '../../support/zoo.js';

describe('the XML reader', () => {
  it('reads the same however the text is split', () => {
    const text = ` <?xml version="1.0"?>\r\n<p:a xmlns:p="urn:p" k="1 &amp; 2"><!-- c --><b>é😀\r\n&#13;<![CDATA[<&]]></b></p:a>\n`;
    for (let cut = 0; cut <= text.length; cut++) {
      const roots: XmlElement[] = [];
      const reader = new XmlReader({ open: (tag) => elementSink(tag, (root) => roots.push(root)) });
      reader.write(text.slice(0, cut));
      reader.write(text.slice(cut));
      reader.end();
      expect(roots).toMatchObject([
        {
          name: 'a',
          namespace: 'urn:p',
          attributes: [{ name: 'k', namespace: '', value: '1 & 2' }],
          children: [{ name: 'b', namespace: '', text: 'é😀\n\r<&' }],
        },
      ]);
    }
  });

  it('places each element at its "<"', () => {
    const root = parseXml('<?xml version="1.0"?><a>\r\n  <b\n x="1"/><c/><!-- no --><d/>\n</a>');
    expect([root, ...root.children].map(({ line, column }) => [line, column])).toEqual([
      [1, 22],
      [2, 3],
      [3, 9],
      [3, 24],
    ]);
  });

  it.each([
    ['<!DOCTYPE a [<!ENTITY e "x">]><a>&e;</a>', 'document type declaration'],
    ['<a>\n<b></a>', '<b> of line 2 is not closed'],
    ['<a><b>', '<b> of line 1 is not closed'],
    ['<a/><b/>', 'second root element'],
    ['<a/>text', 'text outside'],
    ['<p:a/>', 'Add xmlns:p='],
    ['<a>R&D;</a>', '"&amp;"'],
    ['<a>R & D</a>', '"&amp;"'],
    ['<a>\x01</a>', 'disallowed character'],
    ['<a xmlns:p="u" xmlns:q="u" p:k="1" q:k="2"/>', 'given twice'],
    ['<a><?xml version="1.0"?></a>', 'XML declaration'],
    ['<a xmlns:p=""/>', 'does not allow'],
    ['<a xmlns:xml="urn:other"/>', 'does not allow'],
    ['<p:1 xmlns:p="u"/>', 'not an XML name'],
    ['', 'no XML element'],
  ])('refuses %j', (text, cause) => {
    expect(problemsIn(() => parseXml(text))).toMatchObject([
      { tag: 'malformed-message', message: expect.stringContaining(cause) },
    ]);
  });

  it('refuses nesting past its limit as soon as it is reached', () => {
    const nested = (depth: number) => '<a>'.repeat(depth) + '</a>'.repeat(depth);
    expect(problemsIn(() => parseXml(nested(256)))).toEqual([]);
    expect(problemsIn(() => parseXml(nested(1e6)))).toMatchObject([
      { tag: 'too-big', column: 769 },
    ]);
  });

  it('copies an element with the prefixes that its names and values use, and no others', () => {
    const root = parseXml(
      '<r xmlns="urn:r" xmlns:v="urn:v" xmlns:n="urn:n" xmlns:u="urn:u"><a n:k="1">v:x</a></r>',
    );
    expect(formatXmlContent(root.content)).toBe(
      '<a xmlns="urn:r" xmlns:n="urn:n" xmlns:v="urn:v" n:k="1">v:x</a>',
    );
  });
});
