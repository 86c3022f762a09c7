import { spawnSync } from 'node:child_process';
import { CLI } from './needs.js';

/** Runs the real `yangway` to its end. */
export function runCli(args: readonly string[], options: { cwd?: string; input?: string } = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...args], {
    ...options,
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  return { status, stdout, stderr };
}
