import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { median } from '../timing.js';

/** GNU time, which reports a child's peak memory. */
const TIME = '/usr/bin/time';

export interface Figures {
  readonly milliseconds: number;
  /** NaN without GNU time. */
  readonly megabytes: number;
}

function runOnce(command: readonly string[]): Figures {
  const hasTime = process.platform === 'linux' && existsSync(TIME);
  const [program = '', ...args] = hasTime ? [TIME, '--format', '%M', ...command] : command;
  const start = performance.now();
  const { status, stderr } = spawnSync(program, args, { encoding: 'utf8' });
  const milliseconds = performance.now() - start;
  if (status !== 0) throw new Error(`${command.join(' ')} failed:\n${stderr}`);
  return {
    milliseconds,
    megabytes: hasTime ? Number(stderr.trim().split('\n').at(-1)) / 1024 : NaN,
  };
}

/** The medians of whole processes. The commands take turns, so that noise falls on all alike. */
export function measure(commands: readonly (readonly string[])[], rounds: number): Figures[] {
  const runs = Array.from({ length: rounds }, () => commands.map(runOnce));
  return commands.map((_, index) => ({
    milliseconds: median(runs.map((run) => run[index]?.milliseconds ?? NaN)),
    megabytes: median(runs.map((run) => run[index]?.megabytes ?? NaN)),
  }));
}
