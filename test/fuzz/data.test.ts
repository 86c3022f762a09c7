import { expect } from 'vitest';
import { END_OF_MESSAGE, FrameDecoder, type Framing, FramingError } from '../../client/framing.js';
import { decodeText } from '../../yang/document/decode-text.js';
import { JsonText } from '../../yang/json/text-cursor.js';
import { Random } from '../support/random.js';
import { RandomData } from '../support/random-data.js';
import { model, NC, schema, write, zooJson, zooXml } from '../support/zoo.js';
import { fuzz } from './harness.js';
import { mutateBytes, mutateText } from './mutations.js';

const data = new RandomData(schema, new Random(7951), { state: true, density: 0.3, maxEntries: 2 });
const TREES = Array.from({ length: 12 }, () => data.tree());

const mutateJson = mutateText(
  ...['null', '[null]', 'true', '{}', '[]', '1.5e3', '01', '\\u0000', '\\ud800', '\\x', '"@"'],
);
const mutateXml = mutateText(
  ...['<![CDATA[', ']]>', '<!--', '-->', '<?a?>', '<!DOCTYPE a>', '&#0;', '&amp;', '&a;', '<a/>'],
  ...[' xmlns=""', ' xmlns:z="urn:example:zoo"', 'z:', 'xml:', 'xmlns'],
);

/** Validation never throws, and what is read can be written in both encodings and read again. */
function readData(text: string): boolean {
  model.validate(text, { type: 'state' });
  const json = model.convert(text, { to: 'json' });
  model.convert(text, { to: 'xml' });
  expect(model.validate(json, { type: 'state', partial: true })).toEqual([]);
  return true;
}

const ANNOTATED = zooJson({
  '@': { 'example-zoo:note': 'a' },
  tag: ['a', 'b'],
  '@tag': [null, { 'example-zoo:like': 'example-zoo:cat' }],
  mascot: "/example-zoo:zoo/rule[name='a'][prefix='::/0']/allow",
  query: '/example-zoo:zoo/animal[age > 1]',
  extra: { 'a:b': [1, { c: [null] }] },
});

fuzz('JSON data', {
  samples: [JSON.stringify(ANNOTATED), ...TREES.map((tree) => write(tree, 'json'))],
  mutate: mutateJson,
  parse: readData,
  rounds: 1500,
});

fuzz('XML data', {
  samples: [
    model.convert(ANNOTATED, { to: 'xml' }),
    ...TREES.map((tree) => `<data xmlns="${NC}">${write(tree, 'xml')}</data>`),
  ],
  mutate: mutateXml,
  parse: readData,
  rounds: 1500,
});

fuzz('JSON syntax, against JSON.parse', {
  samples: ['{"a": [1, -0.5e+2, "b\\n\\u00e9\\"", true, false, null], "c": {"d": {}}}', '[[], 0]'],
  mutate: mutateJson,
  parse(text) {
    JsonText.read(text, (cursor) => cursor.skip(), {});
    JSON.parse(text.replace(/^\ufeff/, ''));
    return true;
  },
});

const BEFORE = zooJson({ route: ['a', 'b'], rule: [{ name: 'a', prefix: '::/0' }] });
const AFTER = zooJson({ name: 'z', route: ['c', 'b', 'a'], shop: { owner: 'o' } });

fuzz('edits', {
  samples: [
    model.createEdit(BEFORE, AFTER, 'edit-config'),
    model.createEdit(BEFORE, AFTER, 'yang-patch'),
    `<edit-config><default-operation>none</default-operation><config>${zooXml('')}</config></edit-config>`,
  ],
  mutate: (text, random, samples) =>
    random.pick([mutateXml, mutateJson, mutateText('create', 'remove', 'move', 'before', 'last')])(
      text,
      random,
      samples,
    ),
  parse: (text) => model.applyEdit(BEFORE, text),
});

fuzz('the encoding of files', {
  samples: [
    Buffer.from('\ufeff{"a": "é😀"}'),
    Buffer.from('\ufeff<a>é😀</a>', 'utf16le'),
    Buffer.from('<?xml version="1.0" encoding="ISO-8859-1"?><a>é</a>', 'latin1'),
  ],
  mutate: mutateBytes,
  parse: (bytes) => [decodeText(bytes)],
});

/** The whole messages of a stream that arrives in pieces of this size. */
function messagesIn(bytes: Buffer, framing: Framing, size: number): string[] {
  const decoder = Object.assign(new FrameDecoder(), { framing });
  const messages = [''];
  for (let at = 0; at < bytes.length; at += size) {
    decoder.push(bytes.subarray(at, at + size));
    for (let piece; (piece = decoder.next()) !== undefined;) {
      if (piece === END_OF_MESSAGE) messages.push('');
      else messages[messages.length - 1] += piece.toString('latin1');
    }
  }
  return messages.slice(0, -1);
}

const STREAMS = {
  chunked: '\n#4\n<rpc\n#12\n>é]]>]]></a\n##\n\n#6\n<rpc/>\n##\n',
  'end-of-message': '<hello>]]></hello>]]>]]>\n<rpc>]]>]</rpc>]]>]]>',
};

for (const framing of ['chunked', 'end-of-message'] as const) {
  fuzz(`NETCONF framing, ${framing}`, {
    samples: [Buffer.from(STREAMS[framing])],
    mutate: mutateBytes,
    parse(bytes) {
      const messages = messagesIn(bytes, framing, bytes.length);
      for (const size of [1, 5]) expect(messagesIn(bytes, framing, size)).toEqual(messages);
      return messages.length > 0;
    },
    refusal: FramingError,
  });
}
