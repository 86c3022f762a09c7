import { expect, it, onTestFinished } from 'vitest';
import { Channel } from '../../../../adapters/bng/control-plane/channel.js';
import { helloOf, scriptedServer } from '../../../client/scripted-server.js';

const NEEDED = ['writable-running', 'rollback-on-error', 'notification', 'interleave'];

async function negotiate(capabilities: string[], library: string) {
  const uris = ['base:1.0', ...capabilities.map((name) => `capability:${name}:1.0`)];
  const hello = helloOf(
    uris.map((uri) => `urn:ietf:params:netconf:${uri}`).join('</capability><capability>'),
  );
  const { login } = await scriptedServer(
    (id, send) => send(`<rpc-reply message-id="${id}"><data>${library}</data></rpc-reply>`),
    hello,
  );
  const closing = new AbortController();
  onTestFinished(() => closing.abort());
  const connection = { ...login, address: login.host, 'host-key': [login.hostKey] };
  return (await Channel.open(connection, 0, 60_000, closing.signal)).negotiate();
}

const moduleOf = (revision: string) => `<module><revision>${revision}</revision></module>`;

it('5.6: falls back to base 1.0, and takes a later revision of the model', async () => {
  expect(await negotiate(NEEDED, moduleOf('2031-01-01'))).toMatchObject({
    'netconf-version': '1.0',
    'model-revision': '2031-01-01',
  });
});

it.each(['', moduleOf('2020-01-01')])('5.6: refuses the library "%s"', async (library) => {
  await expect(negotiate(NEEDED, library)).rejects.toThrow(
    'does not implement yangway-bng-user-plane',
  );
});

it('5.7: names the capabilities that are missing', async () => {
  await expect(negotiate(NEEDED.slice(2), '')).rejects.toThrow(
    ':writable-running, :rollback-on-error.',
  );
});
