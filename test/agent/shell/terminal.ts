// A program on a real pseudo-terminal, which util-linux's `script` makes.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { onTestFinished } from 'vitest';
import { waitFor } from '../../rig/wait.js';

export const SCRIPT = '/usr/bin/script';
export const PROMPT = /\w@[\w.-]+[>#] $/;

const quoted = (word: string) => `'${word.replaceAll("'", `'\\''`)}'`;

export async function openTerminal(command: string[], env: object = {}, rows = 50) {
  const line = `stty rows ${rows} cols 120; exec ${command.map(quoted).join(' ')}`;
  const child = spawn(SCRIPT, ['-qfec', line, '/dev/null'], {
    env: { PATH: process.env.PATH, SHELL: '/bin/sh', TERM: 'xterm', ...env },
  });
  const status = once(child, 'close').then(([code]) => code as number);
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await status;
  });
  let raw = '';
  child.stdout.setEncoding('utf8').on('data', (text) => (raw += text));

  /** Types the keys, and gives the rows from the present one on, once the last matches. */
  async function type(keys: string, until: RegExp = /\n\w+@[\w.-]+[>#] $/): Promise<string> {
    const [start, { length }] = [raw.lastIndexOf('\n') + 1, raw];
    child.stdin.write(keys);
    const shown = () => asShown(raw.slice(start));
    await waitFor(
      `${until} after ${JSON.stringify(keys)}`,
      () => raw.length > length && until.test(shown()),
    ).catch((error) => Promise.reject(new Error(`${error.message}\n${shown()}`)));
    return shown();
  }
  await type('', PROMPT);
  return {
    type,
    status,
    raw: () => raw,
    /** What a command prints, without its echo and the next prompt. */
    run: async (command: string) =>
      (await type(`${command}\r`)).replace(/^.*\n/, '').replace(/(\n\[edit.*\]\n)?.*$/, ''),
  };
}

/** Without colours, and without the rows that were drawn again. */
const asShown = (raw: string) =>
  raw
    .replace(/\r+\n/g, '\n')
    // eslint-disable-next-line no-control-regex
    .replace(/\x1b\[[\d;]*[A-Za-z]/g, '')
    .replace(/^[^\n]*\r/gm, '');
