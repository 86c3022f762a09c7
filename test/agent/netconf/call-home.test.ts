import { once } from 'node:events';
import { type AddressInfo, connect, createServer } from 'node:net';
import { describe, expect, it, onTestFinished } from 'vitest';
import { DEFAULT_LIMITS } from '../../../agent/serving/limits.js';
import { retryDelay } from '../../../agent/serving/retry-delay.js';
import { Logins } from '../../../agent/monitoring/logins.js';
import { parseCallHome } from '../../../agent/netconf/transport/call-home.js';
import { Connections } from '../../../agent/netconf/transport/connections.js';
import { loadHostKeys } from '../../../agent/netconf/transport/host-key.js';
import { serveSsh } from '../../../agent/netconf/transport/ssh.js';
import { addUser } from '../../../agent/users/manage-users.js';
import { UserFile } from '../../../agent/users/user-file.js';
import { Users } from '../../../agent/users/users.js';
import { startAgent } from '../../support/agent.js';
import { connectSsh, NetconfClient } from '../../support/netconf-client.js';
import { sparePort } from '../../support/ports.js';
import { recordingLog } from '../../support/recording-log.js';
import { scratchFolder } from '../../support/scratch.js';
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

  it('asks a silent client for signs of life, and hangs up when they stop', async () => {
    const [directory, log] = [scratchFolder(), recordingLog()];
    await addUser(new UserFile(directory), 'admin', { password: 'secret' });
    const options = {
      hostKeys: loadHostKeys(directory, log),
      users: new Users(directory, log),
      connections: new Connections(
        { ...DEFAULT_LIMITS, 'hello-seconds': 600 },
        log,
        new Logins(log),
      ),
      sessions: { isFull: true, open() {} },
      keepAliveMs: 50,
    };
    const manager = createServer().listen(0, '127.0.0.1');
    await once(manager, 'listening');
    const call = connect((manager.address() as AddressInfo).port, '127.0.0.1');
    const [[socket]] = await Promise.all([once(manager, 'connection'), once(call, 'connect')]);
    const served = serveSsh(call, options);
    const ssh = await connectSsh({ socket, username: 'admin', password: 'secret' });
    onTestFinished(() => void [ssh.destroy(), manager.close(), options.users.close()]);

    for (let answered = 0; answered < 6; answered++) await once(call, 'data');
    socket.pause();
    expect(await served).toBe(true);
    expect(log.lines.at(-1)).toMatchObject({ reason: 'Keepalive timeout' });
  });

  it('calls until the client listens, and again after each session', async () => {
    const [manager, port] = [createServer(), await sparePort()];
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
