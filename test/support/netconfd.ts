import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import type { AddressInfo } from 'node:net';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import ssh2 from 'ssh2';
import { waitFor } from '../rig/wait.js';

export const NETCONFD = '/usr/sbin/netconfd';

/** Debian's netconfd with one module and no data. */
export async function startNetconfd(module: string, ...more: string[]) {
  const folder = mkdtempSync(join(tmpdir(), 'yangway-netconfd-'));
  const [socket, { username }] = [join(folder, 'socket'), userInfo()];
  const flags = [
    `--module=${module}`,
    '--no-startup',
    `--superuser=${username}`,
    `--ncxserver-sockname=${socket}`,
    ...more,
  ];
  const env = {
    ...process.env,
    HOME: folder,
    USER: username,
    SSH_CONNECTION: '127.0.0.1 1 127.0.0.1 830',
  };
  const daemon = spawn(NETCONFD, flags, { cwd: folder, env, stdio: 'ignore' });
  const exited = once(daemon, 'exit');
  await waitFor('netconfd to listen', () => existsSync(socket));
  /** What sshd would run. It speaks NETCONF on its standard input and output. */
  const startSubsystem = () =>
    spawn('/usr/sbin/netconf-subsystem', [`--ncxserver-sockname=830@${socket}`], {
      env,
      stdio: ['pipe', 'pipe', 'ignore'],
    });
  let sshServer: ssh2.Server | undefined;

  return {
    pid: daemon.pid,
    startSubsystem,

    /** Stands in for sshd on a free loopback port, for one password. */
    async serveSsh(password: string) {
      const pair = ssh2.utils.generateKeyPairSync('ecdsa', { bits: 256 });
      sshServer = new ssh2.Server({ hostKeys: [pair.private] }, (client) => {
        client.on('error', () => {});
        client.on('authentication', (login) =>
          login.method === 'password' && login.password === password
            ? login.accept()
            : login.reject(),
        );
        client.on('session', (acceptSession) =>
          acceptSession().on('subsystem', (accept) => {
            const [channel, child] = [accept(), startSubsystem()];
            channel.pipe(child.stdin).on('error', () => {});
            child.stdout.pipe(channel);
            client.on('close', () => child.kill());
          }),
        );
      });
      await once(sshServer.listen(0, '127.0.0.1'), 'listening');
      return { port: (sshServer.address() as AddressInfo).port, hostKey: pair.public };
    },

    async stop() {
      sshServer?.close();
      daemon.kill('SIGKILL');
      await exited;
      rmSync(folder, { recursive: true });
    },
  };
}
