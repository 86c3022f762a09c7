import { readdirSync, readFileSync } from 'node:fs';

/** The engine process of an agent, while there is one. */
export function enginePid(agentPid: number): number | undefined {
  const read = (file: string) => {
    try {
      return readFileSync(file, 'utf8');
    } catch {
      return '';
    }
  };
  const isEngine = (pid: string) =>
    read(`/proc/${pid}/status`).includes(`\nPPid:\t${agentPid}\n`) &&
    read(`/proc/${pid}/cmdline`).includes('engine-main');
  return Number(readdirSync('/proc').find(isEngine)) || undefined;
}
