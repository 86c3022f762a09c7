import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { Duplex } from 'node:stream';
import { waitFor } from '../../test/rig/wait.js';
import type { TestAgent } from '../../test/support/agent.js';
import { NetconfClient } from '../../test/support/netconf-client.js';
import { LINES_MODULE } from './workload.js';

/** A NETCONF server that has the workload's module, and none of its data. */
export interface Server {
  connect(): Promise<NetconfClient>;
  /** For its peak memory, if it runs on this machine. */
  readonly pid?: number;
  stop(): Promise<void>;
}

export const NETCONFD = '/usr/sbin/netconfd';

/** Through a command that speaks NETCONF on its standard input and output. */
function connectThrough([command = '', ...args]: readonly string[], env?: NodeJS.ProcessEnv) {
  const child = spawn(command, args, { stdio: ['pipe', 'pipe', 'inherit'], env });
  const stream = Duplex.from({ readable: child.stdout, writable: child.stdin });
  return new NetconfClient(stream, () => child.kill()).hello();
}

export const yangwayServer = (agent: TestAgent): Server => ({
  connect: () => connectThrough(agent.sshCommand()),
  pid: agent.pid,
  stop: () => agent.stop(),
});

/** A server that is already running. It is left running. */
export const givenServer = (command: readonly string[], pid?: number): Server => ({
  connect: () => connectThrough(command),
  pid,
  stop: () => Promise.resolve(),
});

/** It is reached as sshd would start its subsystem, and so without the cost of SSH. */
export async function startNetconfd(): Promise<Server> {
  const folder = mkdtempSync(join(tmpdir(), 'yangway-bench-'));
  const [socket, { username }] = [join(folder, 'socket'), userInfo()];
  const flags = [
    `--module=${LINES_MODULE}`,
    '--no-startup',
    `--superuser=${username}`,
    '--port=830',
  ];
  const env = {
    ...process.env,
    HOME: folder,
    USER: username,
    SSH_CONNECTION: '127.0.0.1 1 127.0.0.1 830',
  };
  const daemon = spawn(NETCONFD, [...flags, `--ncxserver-sockname=${socket}`], {
    cwd: folder,
    env,
    stdio: 'ignore',
  });
  const exited = once(daemon, 'exit');
  await waitFor('netconfd to listen', () => existsSync(socket));
  return {
    connect: () =>
      connectThrough(['/usr/sbin/netconf-subsystem', `--ncxserver-sockname=830@${socket}`], env),
    pid: daemon.pid,
    stop: async () => {
      daemon.kill('SIGKILL');
      await exited;
      rmSync(folder, { recursive: true });
    },
  };
}

export function peakMegabytes(pid: number | undefined): number | undefined {
  const status = `/proc/${pid}/status`;
  if (!existsSync(status)) return undefined;
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync(status, 'utf8'))?.[1]) / 1024;
}
