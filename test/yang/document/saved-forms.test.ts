import { expect, it } from 'vitest';
import { model } from '../yaml/model.js';

const NC = 'xmlns="urn:ietf:params:xml:ns:netconf:base:1.0"';
const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n';
const name = 'é\n#3\nx';
const data = `<c xmlns="urn:m"><name>${name}</name></c>`;
const hello = `${DECLARATION}<hello ${NC}><capabilities/></hello>`;
const reply = `${DECLARATION}<rpc-reply ${NC}><data>${data}</data></rpc-reply>`;
const ok = `<rpc-reply ${NC}><ok/></rpc-reply>`;
const chunked = (...parts: string[]) =>
  `${parts.map((part) => `\n#${Buffer.byteLength(part)}\n${part}`).join('')}\n##\n`;
const inSet = (content: string) =>
  `<instance-data-set xmlns="urn:ietf:params:xml:ns:yang:ietf-yang-instance-data"><name>n</name><content-schema><module>m</module></content-schema>${content}</instance-data-set>`;
const SET = 'ietf-yang-instance-data:instance-data-set';

it.each([
  ['chunks', chunked(reply.slice(0, 45), reply.slice(45))],
  ['a hello and a reply', `${hello}]]>]]>\n${reply}]]>]]>`],
  ['a hello and a reply without marks', `${hello}\n${reply.replace(DECLARATION, '')}`],
  [
    'a whole session',
    `${hello}]]>]]>${chunked(`<rpc ${NC}><get/></rpc>`)}${chunked(reply)}${chunked(ok)}`,
  ],
  ['Tail-f', `<config xmlns="http://tail-f.com/ns/config/1.0">${data}</config>`],
  ['RFC 9195 in XML', inSet(`<content-data>${data}</content-data>`)],
  ['RFC 9195 in JSON', { [SET]: { name: 'n', 'content-data': { 'm:c': { name } } } }],
  [
    'RFC 9195 in YAML',
    `${SET}:\n  name: n\n  content-data:\n    m:c: {name: ${JSON.stringify(name)}}`,
  ],
])('reads %s as data and as an edit', (_, input) => {
  expect(model.parse(input)).toEqual({ 'm:c': { name } });
  expect(model.applyEdit({}, input)).toEqual({ 'm:c': { name } });
});

it('places a fault in the file, and reads chunks that were edited', () => {
  const text = `${hello}]]>]]>\n#1\n<rpc-reply ${NC}><da\n#1\nta>\n<c xmlns="urn:m">\n  <small>x</small></c></data></rpc-reply>\n##\n`;
  expect(model.validate(text)).toMatchObject([{ line: 8, column: 3, value: 'x' }]);
});

it.each([
  ['a hello alone', `${hello}]]>]]>`],
  ['a reply without data', `${hello}]]>]]>${ok}]]>]]>`],
  ['a set without content', inSet('')],
  ['a misspelt content-data', { [SET]: { 'content-date': {} } }],
])('does not take %s for empty data', (_, input) => {
  expect(model.validate(input)).not.toEqual([]);
});

it.each([ok, `${ok}]]>]]>`, '<rpc-reply><ok/></rpc-reply>'])('finds no data in %s', (input) => {
  for (const type of ['config', 'edit'] as const) {
    expect(model.validate(input, { type })).toMatchObject([
      { message: expect.stringContaining('holds no data') },
    ]);
  }
});

it('takes "ok" for a node anywhere but in a reply', () => {
  expect(model.validate(`<data ${NC}><ok/></data>`)).toMatchObject([
    { message: expect.stringContaining('"ok"') },
  ]);
});
