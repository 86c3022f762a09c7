import { once } from 'node:events';
import { createServer } from 'node:net';
import { describe, expect, it, onTestFinished } from 'vitest';
import { connect, type ConnectOptions } from '../../client/index.js';
import { sparePort } from '../support/ports.js';
import { BASE, helloOf, HOST_KEYS, scriptedServer } from './scripted-server.js';

const reply = (id: string, content: string) =>
  `<rpc-reply xmlns="${BASE}" message-id="${id}">${content}</rpc-reply>`;
const error = (severity: string, tag: string) =>
  `<rpc-error><error-tag>${tag}</error-tag><error-severity>${severity}</error-severity></rpc-error>`;

async function open(...args: Parameters<typeof scriptedServer>) {
  const session = await connect((await scriptedServer(...args)).login);
  onTestFinished(() => session.destroy());
  return session;
}

describe('host keys', () => {
  it('sends no credential to a server whose key is not trusted', async () => {
    const { login, logins } = await scriptedServer(() => {});
    for (const hostKey of ['SHA256:other', '', [], () => false, async () => false]) {
      await expect(connect({ ...login, hostKey })).rejects.toMatchObject({ code: 'host-key' });
    }
    const without = { ...login, hostKey: undefined } as unknown as ConnectOptions;
    await expect(connect(without)).rejects.toThrow('"hostKey" is missing');
    expect(logins).toEqual([]);
  });

  it('asks a server with several keys for the one that is pinned', async () => {
    const { login } = await scriptedServer(() => {});
    const session = await connect({ ...login, hostKey: HOST_KEYS[1].public });
    expect(session.id).toBe(7);
    session.destroy();
  });
});

describe('a server of base 1.0', () => {
  it('keeps the prefixes that the envelope declares', async () => {
    const session = await open((id, send) =>
      send(
        `<n:rpc-reply xmlns:n="${BASE}" xmlns:a="urn:a" message-id="${id}">` +
          '<n:data xmlns:b="urn:b">\n<a:x k="&quot;">b:é<![CDATA[<]]></a:x>\n</n:data></n:rpc-reply>',
      ),
    );
    expect(await session.get()).toBe(
      `<a:x xmlns:n="${BASE}" xmlns:a="urn:a" xmlns:b="urn:b" k="&quot;">b:é&lt;</a:x>`,
    );
  });

  it('takes a warning for success, and puts an error before it', async () => {
    const warning = error('warning', 'in-use');
    const session = await open((id, send) =>
      send(reply(id, warning + (id === '1' ? '<ok/>' : error('error', 'too-big')))),
    );
    expect(await session.rpc('<a/>')).toBe('');
    await expect(session.rpc('<a/>')).rejects.toMatchObject({
      errors: [{ tag: 'too-big' }, { tag: 'in-use' }],
    });
  });

  it('gives a reply without an id to the oldest request', async () => {
    const session = await open((_, send) => send(`<rpc-reply>${error('error', 'x')}</rpc-reply>`));
    await expect(session.rpc('<a/>')).rejects.toMatchObject({ code: 'rpc-error', message: 'x' });
  });

  it('drops the late reply to a request that timed out or was aborted', async () => {
    const session = await open((id, send) => {
      if (id === '3') for (const each of '123') send(reply(each, `<n${each}/>`));
    });
    await expect(session.rpc('<a/>', { timeoutMs: 1 })).rejects.toMatchObject({ code: 'timeout' });
    const signal = AbortSignal.timeout(1);
    await expect(session.rpc('<a/>', { signal })).rejects.toMatchObject({ name: 'TimeoutError' });
    expect(await session.rpc('<a/>')).toContain('<n3 ');
  });

  it('refuses to send the delimiter', async () => {
    const session = await open(() => {});
    await expect(session.rpc('<!-- ]]>]]> -->')).rejects.toThrow('Base 1.0 cannot carry');
  });
});

describe('faults', () => {
  it('fails requests and readers when the session is lost', async () => {
    const session = await open((_, send, hangUp) => {
      send('<notification><eventTime>t</eventTime><e xmlns="urn:e"/></notification>');
      hangUp();
    });
    const events = session.notifications();
    await expect(session.get()).rejects.toMatchObject({ code: 'closed' });
    expect((await events.next()).value).toMatchObject({ eventTime: 't', name: 'e' });
    await expect(events.next()).rejects.toMatchObject({ code: 'closed' });
    expect(await session.closed).toMatchObject({ code: 'closed' });
  });

  it('ends the session at XML that is not well-formed', async () => {
    const session = await open((id, send) => send(reply(id, '<data><a></data>')));
    await expect(session.get()).rejects.toMatchObject({ code: 'protocol' });
  });

  it.each([
    [helloOf('urn:other'), 'neither base 1.0 nor base 1.1'],
    [helloOf('urn:ietf:params:netconf:base:1.0', ''), 'no session-id'],
    ['<rpc-reply/>', 'not <hello>'],
  ])('refuses the hello %s', async (hello, cause) => {
    await expect(open(() => {}, hello)).rejects.toThrow(cause);
  });

  it('tells a silent port from a closed one', async () => {
    const server = createServer((socket) => socket.resume());
    const port = await sparePort();
    await once(server.listen(port, '127.0.0.1'), 'listening');
    const login = { host: '127.0.0.1', port, username: 'u', hostKey: [] };
    await expect(connect({ ...login, timeoutMs: 50 })).rejects.toMatchObject({ code: 'timeout' });
    await once(server.close(), 'close');
    await expect(connect(login)).rejects.toMatchObject({ code: 'unreachable' });
  });
});
