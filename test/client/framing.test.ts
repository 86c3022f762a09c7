import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  END_OF_MESSAGE,
  frame,
  FrameDecoder,
  type Framing,
  FramingError,
} from '../../client/framing.js';

function decode(framing: Framing, wire: string, step = Infinity) {
  const decoder = new FrameDecoder();
  decoder.framing = framing;
  const bytes = Buffer.from(wire);
  const messages: string[] = [];
  const pieces: Buffer[] = [];
  for (let at = 0; at < bytes.length; at += step) {
    decoder.push(bytes.subarray(at, at + step));
    for (let piece; (piece = decoder.next());) {
      if (piece === END_OF_MESSAGE) messages.push(Buffer.concat(pieces.splice(0)).toString());
      else pieces.push(piece);
    }
  }
  return messages;
}

describe('framing', () => {
  it('counts bytes in a chunk size', () => {
    expect(frame('chunked', '<é/>', true)).toBe('\n#5\n<é/>\n##\n');
    expect(frame('chunked', '<a', false) + frame('chunked', '', true)).toBe('\n#2\n<a\n##\n');
  });

  it.each([1, 2, 3, 5, 7, Infinity])('reads input that comes %d bytes at a time', (step) => {
    const chunked = '\n#4\n<rpc\n#5\n\n##\n>\n##\n \r\n\n#3\n€\n##\n';
    expect(decode('chunked', chunked, step)).toEqual(['<rpc\n##\n>', '€']);
    const delimited = '<a><![CDATA[]]]]>]]</a>]]>]]>\r\n<b/>]]]>]]>';
    expect(decode('end-of-message', delimited, step)).toEqual(['<a><![CDATA[]]]]>]]</a>', '<b/>]']);
  });

  it('reads back any text that it chunked', () => {
    const part = fc.string({ minLength: 1, unit: fc.constantFrom('\n', '#', '1', ' ', '😀') });
    const messages = fc.array(fc.array(part, { minLength: 1 }));
    fc.assert(
      fc.property(messages, fc.integer({ min: 1, max: 40 }), (sent, step) => {
        const wire = sent.flatMap((parts) =>
          parts.map((text, index) => frame('chunked', text, index === parts.length - 1)),
        );
        expect(decode('chunked', wire.join(''), step)).toEqual(sent.map((parts) => parts.join('')));
      }),
      { seed: 6242 },
    );
  });

  it('changes framing between two messages that came together', () => {
    const decoder = new FrameDecoder();
    decoder.push(Buffer.from('<hello/>]]>]]>\n#6\n<rpc/>\n##\n'));
    expect([String(decoder.next()), decoder.next()]).toEqual(['<hello/>', END_OF_MESSAGE]);
    decoder.framing = 'chunked';
    expect([String(decoder.next()), decoder.next()]).toEqual(['<rpc/>', END_OF_MESSAGE]);
  });

  it.each([
    ['a size of zero', '\n#0\n'],
    ['a leading zero', '\n#01\na'],
    ['a size above 4294967295', '\n#4294967296\n'],
    ['an endless size', '\n#11111111111'],
    ['a negative size', '\n#-1\n'],
    ['a message without a chunk', '\n##\n'],
    ['a size that counts characters', '\n#2\néé\n##\n'],
    ['base 1.0 framing', '<rpc/>]]>]]>'],
  ])('refuses %s', (_, wire) => {
    expect(() => decode('chunked', wire)).toThrow(FramingError);
    expect(() => decode('chunked', wire, 1)).toThrow(FramingError);
  });
});
