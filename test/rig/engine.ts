import {
  cpSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { PROJECT } from '../support/needs.js';
import type { Namespace } from './namespace.js';

/** The engine process of an agent, while there is one. */
export const enginePid = (agentPid: number): number | undefined =>
  childrenOf(agentPid, 'engine-main')[0];

export const workerPids = (enginePid: number): number[] => childrenOf(enginePid, 'worker-main');

/** Runs `work` while the process stands still, as one does whose thread is blocked. */
export async function whileStopped<T>(pid: number, work: () => Promise<T>): Promise<T> {
  process.kill(pid, 'SIGSTOP');
  try {
    return await work();
  } finally {
    process.kill(pid, 'SIGCONT');
  }
}

function childrenOf(parent: number, program: string): number[] {
  const read = (file: string) => {
    try {
      return readFileSync(file, 'utf8');
    } catch {
      return '';
    }
  };
  const isChild = (pid: string) =>
    read(`/proc/${pid}/status`).includes(`\nPPid:\t${parent}\n`) &&
    read(`/proc/${pid}/cmdline`).includes(program);
  return readdirSync('/proc').filter(isChild).map(Number);
}

/** The engine processes in a namespace, whether they have an agent or not. */
export function enginesIn({ path }: Namespace): number[] {
  const isEngine = (pid: string) => {
    try {
      const isHere = readlinkSync(`/proc/${pid}/ns/net`) === readlinkSync(path);
      return isHere && readFileSync(`/proc/${pid}/cmdline`, 'utf8').includes('engine-main');
    } catch {
      return false;
    }
  };
  return readdirSync('/proc').filter(isEngine).map(Number);
}

/** Installs the build again, with its engines' code changed. Returns its `main.js`. */
export function otherRelease(folder: string, edit = (code: string) => `${code}\n// newer\n`) {
  cpSync(join(PROJECT, 'dist'), join(folder, 'dist'), {
    recursive: true,
    filter: (file) => !file.endsWith('.map'),
  });
  cpSync(join(PROJECT, 'package.json'), join(folder, 'package.json'));
  for (const name of ['node_modules', 'yang']) symlinkSync(join(PROJECT, name), join(folder, name));
  for (const name of readdirSync(join(folder, 'dist/chunks'))) {
    const file = join(folder, 'dist/chunks', name);
    writeFileSync(file, edit(readFileSync(file, 'utf8')));
  }
  return join(folder, 'dist/agent/cli/main.js');
}
