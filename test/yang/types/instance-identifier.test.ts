import { describe, expect, it } from 'vitest';
import { moduleNameContext } from '../../../yang/types/context.js';
import { parsePath, parsePathPattern } from '../../../yang/types/instance-identifier.js';
import { nodeAt, schemaOf } from '../../support/schema.js';
import { moduleWith, typedLeaf } from './typed-leaf.js';

const NODES = `identity kind; identity tcp { base kind; }
  container top {
    list server { key "ip kind"; leaf ip { type inet:ip-address; } leaf kind { type identityref { base kind; } } }
    list user { key name; leaf name { type string; } action kick { input { leaf why { type string; } } } }
    list flag { key on; leaf on { type empty; } }
    list log { config false; leaf line { type string; } }
    choice c { leaf-list port { type uint16; } }
  }
  rpc reboot;`;
const OTHER = `module other { namespace "urn:other"; prefix o; import m { prefix m; }
  augment /m:top/m:user { container extra { leaf age { type uint8; } } } }`;

describe('instance-identifier', () => {
  const leaf = () => typedLeaf('instance-identifier', NODES, OTHER);

  it.each([
    ['/m1:top', '/m:top'],
    ["/m1:top/m1:user[m1:name='a']/o1:extra/o1:age", "/m:top/user[name='a']/other:extra/age"],
    ["/m1:top/m1:server[m1:ip='::1'][m1:kind='m1:tcp']", "/m:top/server[ip='::1'][kind='m:tcp']"],
    ["/m1:top/m1:port[.='80']", "/m:top/port[.='80']"],
    ["/m1:top/m1:flag[m1:on='']", "/m:top/flag[on='']"],
    ['/m1:top/m1:log[3]/m1:line', '/m:top/log[3]/line'],
    [`/m1:top/m1:user[m1:name="it's ]/"]`, `/m:top/user[name="it's ]/"]`],
    [`/m1:top/m1:user[m1:name=concat('a', "'", '"b')]`, `/m:top/user[name=concat('a', "'", '"b')]`],
  ])('turns %s into %s and back', (inXml, inJson) => {
    const { xml, json, format } = leaf();
    expect([xml(inXml), json(inJson), format(inJson)]).toEqual([inJson, inJson, inXml]);
  });

  it('puts keys in order and in canonical form', () => {
    expect(leaf().json(`/m:top/m:server[ kind = "tcp" ][m:ip='0::A']`)).toBe(
      "/m:top/server[ip='::a'][kind='m:tcp']",
    );
  });

  it.each([
    ['xml', '/m1:top/user', '"user" has no prefix'],
    ['xml', '/q:top', 'no xmlns:q'],
    ['json', '/top', '"top" lacks the name of its module'],
    ['json', '/', 'character 1 should start "/name"'],
    ['json', '/m:top/', 'character 7 should start'],
    ['json', '/m:top/usre', '"top" has no node "usre". Did you mean "user"?'],
    ['json', "/m:top/user[name='a']/extra", '"extra" is in the module other'],
    ['json', "/m:top/server[ip='::1']", `"server" needs [kind='…']`],
    ['json', '/m:top/port', `"port" needs [.='…']`],
    ['json', '/m:top/log/line', 'needs a position'],
    ['json', '/m:top/user[1]', 'only a list without keys takes a position'],
    ['json', "/m:top[a='1']", '"a" is not a key of "top"'],
    ['json', "/m:top/user[name='a'][name='b']", '"name" is given twice'],
    ['json', '/m:top/user[name=a]', 'a value in quotes'],
    ['json', '/m:top/user[name=$USER]', 'only an access rule'],
    ['json', "/m:top/port[.='70000']", 'for "port", "70000" is out of range'],
  ])('refuses in %s %s', (encoding, text, message) => {
    expect(leaf()[encoding](text).message).toContain(message);
  });
});

describe('paths', () => {
  const schema = schemaOf(moduleWith('string', NODES));
  const context = moduleNameContext('json', schema);
  const step = (path: string, keys?) => ({ node: nodeAt(schema, path), keys });

  it('hold typed keys', () => {
    expect(parsePath("/m:top/port[.='080']", context)).toEqual([
      step('/m:top'),
      step('/m:top/port', [80]),
    ]);
  });

  it('may, as patterns, leave keys open and name the user', () => {
    const keysOf = (text: string) => parsePathPattern(text, context, 'ann')[1].keys;
    expect(keysOf("/m:top/server[kind='tcp']")).toEqual([undefined, 'm:tcp']);
    expect(keysOf('/m:top/user[name=$USER]')).toEqual(['ann']);
    expect(keysOf('/m:top/user/kick/why')).toBeUndefined();
    expect(parsePathPattern('/', context)).toEqual([]);
  });
});

describe('node-instance-identifier', () => {
  it.each([
    ['/', '/'],
    ['/m1:reboot', '/m:reboot'],
    ['/m1:top/m1:user/o1:extra', '/m:top/user/other:extra'],
    ['/m1:top/m1:user[m1:name=$USER]/m1:kick', '/m:top/user[name=$USER]/kick'],
  ])('turns %s into %s and back', (inXml, inJson) => {
    const imported = `import ietf-netconf-acm { prefix nacm; } ${NODES}`;
    const { xml, format } = typedLeaf('nacm:node-instance-identifier', imported, OTHER);
    expect([xml(`\n  ${inXml}\n`), format(inJson)]).toEqual([inJson, inXml]);
  });
});

describe('xpath1.0', () => {
  const leaf = () => typedLeaf('yang:xpath1.0', NODES, OTHER);

  it.each([
    ['/m1:top//o1:extra/o1:age', '/m:top//other:extra/age'],
    [
      '/m1:top/m1:user[o1:extra/o1:age > 3 and m1:name]/m1:name',
      '/m:top/user[other:extra/age > 3 and name]/name',
    ],
    ['count(/m1:top/child::m1:port) * 2 + /m1:x', 'count(/m:top/child::m:port) * 2 + /m:x'],
    [
      "/m1:top/m1:*[m1:kind = 'm1:tcp' or . = 'http:x']/*",
      "/m:top/m:*[kind = 'm:tcp' or . = 'http:x']/*",
    ],
    ['/m1:top/m1:user[/m1:x = ../m1:port]//m1:name', '/m:top/user[/m:x = ../m:port]//m:name'],
    ['//name', '//name'],
  ])('turns %s into %s and back', (inXml, inJson) => {
    const { xml, json, format } = leaf();
    expect([xml(inXml), json(inJson), format(inJson)]).toEqual([inJson, inJson, inXml]);
  });

  it('takes a module name as a prefix in XML', () => {
    expect(leaf().xml('/m1:top/other:extra')).toBe('/m:top/other:extra');
  });

  it.each([
    ['/q:top', 'no xmlns:q'],
    ['/m1:top[', 'Invalid XPath expression'],
  ])('refuses %s', (text, message) => {
    expect(leaf().xml(text)).toMatchObject({ message: expect.stringContaining(message) });
  });
});
