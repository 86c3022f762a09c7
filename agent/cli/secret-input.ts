import { createInterface } from 'node:readline/promises';
import { YangError } from '../../yang/error.js';

/** The password in a file or a pipe. */
export function passwordIn(text: string): string {
  const password = text.replace(/[\r\n]+$/, '');
  if (!/[\r\n]/.test(password)) return password;
  throw new YangError({ tag: 'invalid-value', message: 'The password must be one line.' });
}

export async function askSecret(prompt: string): Promise<string> {
  // With no output stream, nothing that is typed is shown.
  const terminal = createInterface({ input: process.stdin, terminal: true });
  terminal.on('SIGINT', () => process.kill(process.pid, 'SIGINT'));
  process.stderr.write(`${prompt}: `);
  try {
    for await (const line of terminal) return line;
    return '';
  } finally {
    terminal.close();
    process.stderr.write('\n');
  }
}
