import { type ChildProcessByStdio, spawn } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { Duplex, type Readable, type Writable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import type { TestAgent } from '../../test/support/agent.js';
import { NetconfClient } from '../../test/support/netconf-client.js';
import { startNetconfd } from '../../test/support/netconfd.js';
import { LINES_MODULE } from './workload.js';

/** A NETCONF server that has the workload's module. */
export interface Server {
  connect(): Promise<NetconfClient>;
  /** For its peak memory, if it runs on this machine. */
  readonly pid?: number;
  stop(): Promise<void>;
}

/** Through a process that speaks NETCONF on its standard input and output. */
function connectThrough(child: ChildProcessByStdio<Writable, Readable, null>) {
  const stream = Duplex.from({ readable: child.stdout, writable: child.stdin });
  return new NetconfClient(stream, () => child.kill()).hello();
}

/** A server that is already running. It is left running. */
export const givenServer = ([command = '', ...args]: readonly string[], pid?: number): Server => ({
  connect: () => connectThrough(spawn(command, args, { stdio: ['pipe', 'pipe', 'inherit'] })),
  pid,
  stop: () => Promise.resolve(),
});

export const yangwayServer = (agent: TestAgent): Server => ({
  ...givenServer(agent.sshCommand(), agent.pid),
  stop: () => agent.stop(),
});

/** It is reached without the cost of SSH. */
export async function netconfdServer(): Promise<Server> {
  const netconfd = await startNetconfd(LINES_MODULE);
  const connect = async () => {
    const client = await connectThrough(netconfd.startSubsystem());
    // It loses a request that it reads together with the hello.
    await sleep(500);
    return client;
  };
  return { ...netconfd, connect };
}

export function peakMegabytes(pid: number | undefined): number | undefined {
  const status = `/proc/${pid}/status`;
  if (!existsSync(status)) return undefined;
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync(status, 'utf8'))?.[1]) / 1024;
}
