import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { describe, expect, it, onTestFinished } from 'vitest';
import { parseCallHome, retryDelay } from '../../../agent/netconf/transport/call-home.js';
import { startAgent } from '../../support/agent.js';
import { NetconfClient } from '../../support/netconf-client.js';
import { loginOf } from './shop.js';

describe('call home', () => {
  it.each([
    ['nms.example', 'nms.example', 4334],
    ['192.0.2.1:830', '192.0.2.1', 830],
    ['2001:db8::1', '2001:db8::1', 4334],
    ['[2001:db8::1]:830', '2001:db8::1', 830],
  ])('reads %s', (text, host, port) => {
    expect(parseCallHome(text)).toEqual({ host, port });
  });

  it.each(['', ':830', 'nms:0', 'nms:65536', 'nms:ssh', '[nms]:830', 'ssh://nms'])(
    'refuses "%s"',
    (text) => expect(() => parseCallHome(text)).toThrow('HOST:PORT'),
  );

  it('waits twice as long after each failure, up to a minute', () => {
    expect([0, 1, 2, 6, 5000].map((failures) => retryDelay(failures, 0))).toEqual([
      1000, 2000, 4000, 60_000, 60_000,
    ]);
  });

  it('calls until the client listens, and again after each session', async () => {
    const manager = createServer().listen(0, '127.0.0.1');
    await once(manager, 'listening');
    const { port } = manager.address() as AddressInfo;
    await once(manager.close(), 'close');
    const agent = await startAgent({ args: ['--call-home', `127.0.0.1:${port}`] });
    onTestFinished(() => agent.stop().then(() => void manager.close()));
    await expect.poll(() => agent.log()).toContain('ECONNREFUSED');

    manager.listen(port, '127.0.0.1');
    for (const id of [1, 2]) {
      const [socket] = await once(manager, 'connection');
      const client = await NetconfClient.connect({ ...loginOf(agent), socket });
      expect([client.sessionId, await client.getConfig()]).toEqual([id, '']);
      await client.close();
    }
    expect(await agent.kill('SIGTERM')).toBe(0);
  });
});
