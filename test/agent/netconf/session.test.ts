import { once } from 'node:events';
import { connect } from 'node:net';
import { describe, expect, it } from 'vitest';
import {
  helloXml,
  NETCONF,
  NetconfClient,
  RpcError,
  textsOf,
} from '../../support/netconf-client.js';
import { editConfig, item, loginOf, named, SHOP, shop, useShop } from './shop.js';

const t = useShop();
const rpc = (content: string, id = 1) =>
  `<rpc message-id="${id}" xmlns="${NETCONF}">${content}</rpc>`;
const ok = (id = 1) => `<rpc-reply message-id="${id}" xmlns="${NETCONF}"><ok/></rpc-reply>`;
const CAPABILITY = 'urn:ietf:params:netconf:capability';

async function exchange(message: string, client = t.a) {
  client.send(message);
  return client.receive();
}

describe('hello', () => {
  it('lists what works, and gives each session its own id', async () => {
    const offered = [
      'writable-running:1.0',
      'candidate:1.0',
      'confirmed-commit:1.1',
      'rollback-on-error:1.0',
      'validate:1.1',
      'xpath:1.0',
      'notification:1.0',
      'interleave:1.0',
      'with-defaults:1.0?basic-mode=explicit&also-supported=report-all,report-all-tagged,trim',
    ];
    expect(t.a.capabilities).toEqual(
      expect.arrayContaining(offered.map((name) => `${CAPABILITY}:${name}`)),
    );
    expect(t.a.capabilities.join()).not.toMatch(/startup|capability:url/);
    expect(t.a.sessionId).toBeGreaterThan(0);
    expect(t.b.sessionId).not.toBe(t.a.sessionId);
  });

  it('names YANG 1.0 modules itself, and points to the library for the rest', async () => {
    expect(t.a.capabilities).toContain(
      `${NETCONF}?module=ietf-netconf&revision=2011-06-01` +
        '&features=writable-running,candidate,confirmed-commit,rollback-on-error,validate,xpath',
    );
    expect(t.a.capabilities.join()).not.toContain(SHOP);
    const library = await t.a.get(
      '<yang-library xmlns="urn:ietf:params:xml:ns:yang:ietf-yang-library"/>',
    );
    expect(textsOf(library, 'namespace')).toContain(SHOP);
    expect(t.a.capabilities).toContain(
      `${CAPABILITY}:yang-library:1.1?revision=2019-01-04&content-id=${textsOf(library, 'content-id')[0]}`,
    );
  });

  it.each([
    ['no version in common', helloXml('2.0')],
    ['a session-id', helloXml('1.1').replace('</hello>', '<session-id>4</session-id></hello>')],
    ['a request in its place', rpc('<get/>')],
    ['broken XML', '<hello>'],
  ])('ends the session for %s', async (_, hello) => {
    const client = await NetconfClient.open(loginOf(t.agent));
    await client.receive();
    await expect(exchange(hello, client)).rejects.toThrow('has ended');
  });

  it('takes the first request in the same packet, and a capability with layout', async () => {
    const client = await NetconfClient.open(loginOf(t.agent));
    await client.receive();
    const hello = helloXml('1.0?x=y').replace('<capability>', '<capability>\n  ');
    expect(await exchange(`${hello}]]>]]>${rpc('<close-session/>')}`, client)).toBe(ok());
    await client.closed;
  });
});

describe('what real clients send', () => {
  it('takes any prefix on the envelope, and config and filter in no namespace', async () => {
    const envelope = (content: string) =>
      `<x:rpc xmlns:x="${NETCONF}" message-id="1">${content}</x:rpc>`;
    const edit = `<x:edit-config><x:target><x:running/></x:target><config>${shop('<name>a</name><tag>t</tag>')}</config></x:edit-config>`;
    expect(await exchange(envelope(edit))).toContain('<ok/>');
    const get = `<x:get><filter x:type="subtree">${shop('<name/>')}</filter></x:get>`;
    expect(await exchange(envelope(get))).toContain(
      `<data xmlns="${NETCONF}">${named('a')}</data>`,
    );
  });

  it.each(['1.0', '1.1'] as const)('takes pipelined requests in base %s', async (base) => {
    const client = await t.agent.netconf('admin', base);
    const ids = Array.from({ length: 200 }, (_, index) => index);
    const wire = ids.map((id) => {
      const message = `\n<?xml version="1.0" encoding="UTF-8"?>\n${rpc(editConfig(named(`é${id}`), '', 'candidate'), id)}\n`;
      const size = Buffer.byteLength(message);
      return `${base === '1.0' ? `${message}]]>]]>` : `\n#${size}\n${message}\n##\n`} \r\n`;
    });
    client.stream.write(wire.join(''));
    expect(await Promise.all(ids.map(() => client.receive()))).toEqual(ids.map(ok));
    expect(await client.getConfig(undefined, 'candidate')).toBe(named('é199'));
    await client.close();
  });

  it('takes chunks of one byte, which split every character', async () => {
    for (const byte of Buffer.from(rpc(editConfig(named('é€😀'))))) {
      t.a.stream.write(Buffer.concat([Buffer.from('\n#1\n'), Buffer.of(byte)]));
    }
    t.a.stream.write('\n##\n');
    expect(await t.a.receive()).toBe(ok());
    expect(await t.a.getConfig()).toBe(named('é€😀'));
  });

  it('keeps the delimiter of base 1.0 out of its replies', async () => {
    await t.a.editConfig(named(']]&gt;]]&gt;'));
    const old = await t.agent.netconf('admin', '1.0');
    expect(textsOf(await old.getConfig(), 'name')).toEqual([']]>]]>']);
    await old.close();
  });

  it('answers what came before the end of input', async () => {
    const replies = [t.a.request('<discard-changes/>'), t.a.request('<commit/>')];
    t.a.stream.end();
    for (const reply of replies) expect(await reply).toContain('<ok/>');
    await t.a.closed;
  });

  it('answers what came before the client closed its half of TCP', async () => {
    const socket = connect({ port: t.agent.netconfPort, host: '127.0.0.1', allowHalfOpen: true });
    const client = await NetconfClient.connect({ ...loginOf(t.agent), socket });
    const items = Array.from({ length: 25_000 }, (_, index) => item(10_000 + index)).join('');
    await client.editConfig(shop(items));
    // The agent must find the end waiting behind the requests.
    process.kill(t.agent.pid, 'SIGSTOP');
    const replies = [client.request(editConfig(named('last'))), client.getConfig()];
    await once(socket.end(), 'finish').finally(() => process.kill(t.agent.pid, 'SIGCONT'));
    expect(await replies[0]).toContain('<ok/>');
    expect(await replies[1]).toContain(items);
    await expect.poll(() => socket.readableEnded).toBe(true);
  });

  it('ignores what follows close-session', async () => {
    const closing = t.a.request('<close-session/>');
    await expect(t.a.editConfig(named('late'))).rejects.toThrow('has ended');
    expect(await closing).toContain('<ok/>');
    expect(await t.b.getConfig()).toBe('');
  });

  it('streams a long reply from a snapshot', async () => {
    const note = `<note>${'é'.repeat(500)}</note>`;
    const items = Array.from({ length: 10_000 }, (_, index) => item(10_000 + index, note)).join('');
    await t.a.editConfig(shop(items));
    const reading = t.a.getConfig();
    await new Promise((resolve) => t.a.stream.once('data', () => resolve(t.a.stream.pause())));
    await t.b.editConfig(`<shop xmlns="${SHOP}" nc:operation="delete"/>`);
    t.a.stream.resume();
    expect((await reading) === shop(items)).toBe(true);
  });
});

describe('the envelope', () => {
  it('returns every attribute', async () => {
    const attributes = 'message-id="a&amp;&quot;" ex:user="fred" xmlns:ex="urn:example:x"';
    expect(await exchange(`<rpc xmlns="${NETCONF}" ${attributes}><commit/></rpc>`)).toBe(
      `<rpc-reply ${attributes} xmlns="${NETCONF}"><ok/></rpc-reply>`,
    );
  });

  it('reports a missing message-id as RFC 6241 4.3 does', async () => {
    expect(await exchange(`<rpc xmlns="${NETCONF}"><get/></rpc>`)).toBe(
      `<rpc-reply xmlns="${NETCONF}"><rpc-error><error-type>rpc</error-type>` +
        '<error-tag>missing-attribute</error-tag><error-severity>error</error-severity>' +
        '<error-message xml:lang="en">&lt;rpc&gt; needs a message-id.</error-message>' +
        '<error-info><bad-attribute>message-id</bad-attribute><bad-element>rpc</bad-element></error-info>' +
        '</rpc-error></rpc-reply>',
    );
  });

  it.each([
    ['an unclosed element', rpc('<get>'), 'malformed-message'],
    ['an edit that is cut short', rpc(editConfig(named('x'))).slice(0, -6), 'malformed-message'],
    ['text after an edit', `${rpc(editConfig(named('x')))}junk`, 'malformed-message'],
    ['a DTD', `<!DOCTYPE rpc [<!ENTITY a "b">]>${rpc('<get/>')}`, 'malformed-message'],
    ['a second hello', helloXml('1.1'), 'unknown-element'],
    ['no namespace', '<rpc message-id="1"><get/></rpc>', 'unknown-namespace'],
    ['no operation', rpc(''), 'missing-element'],
    ['two operations', rpc(`${editConfig(named('x'))}<commit/>`), 'unknown-element'],
    ['an unknown operation', rpc('<reboot/>'), 'operation-not-supported'],
    ['data in place of an operation', rpc(shop()), 'operation-not-supported'],
    ['a missing parameter', rpc('<get-config/>'), 'missing-element'],
    [
      'a missing config',
      rpc('<edit-config><target><running/></target></edit-config>'),
      'missing-element',
    ],
    ['a missing leaf', rpc('<kill-session/>'), 'missing-element'],
    ['an unknown parameter', rpc('<get><colour/></get>'), 'unknown-element'],
    ['two targets', rpc('<lock><target><running/><candidate/></target></lock>'), 'bad-element'],
    ['two filters', rpc('<get><filter/><filter/></get>'), 'bad-element'],
    [
      'a URL',
      rpc('<validate><source><url>file:///a</url></source></validate>'),
      'operation-not-supported',
    ],
  ])('refuses %s, changes nothing and goes on', async (_, message, tag) => {
    expect(new RpcError(await exchange(message)).tag).toBe(tag);
    expect(await t.a.getConfig()).toBe('');
  });

  it('refuses bytes that are not UTF-8', async () => {
    const message = rpc(editConfig(named('caf\xe9')));
    t.a.stream.write(Buffer.from(`\n#${message.length}\n${message}\n##\n`, 'latin1'));
    expect(new RpcError(await t.a.receive()).message).toMatch(/malformed-message: .*UTF-8/);
  });

  it('never sends malformed-message in base 1.0', async () => {
    const old = await t.agent.netconf('admin', '1.0');
    expect((await old.refusal('<get>')).tag).toBe('operation-failed');
    await old.close();
  });

  it('suggests the operation that was meant', async () => {
    expect((await t.a.refusal('<get-confg/>')).message).toContain('Did you mean "get-config"?');
    expect((await t.a.refusal('<get-data/>')).message).toContain('ietf-netconf-nmda');
  });

  it('ends the session at a wrong chunk size, and frees its lock', async () => {
    await t.a.rpc('<lock><target><running/></target></lock>');
    t.a.stream.write('\n#3\n<rpc/>\n##\n');
    await t.a.closed;
    await t.b.rpc('<lock><target><running/></target></lock>');
  });
});
