import { lstatSync, writeFileSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { homedir } from 'node:os';
import { isAbsolute, join } from 'node:path';
import { PRIVATE_CANDIDATE } from '../../../client/connect.js';
import type { ConnectOptions } from '../../../client/index.js';
import type { Session } from '../../../client/session.js';
import { decodeText } from '../../../yang/document/decode-text.js';
import { readBytes } from '../../../yang/files/read-text.js';
import type { Files } from '../../shell/commands/command.js';
import { Device } from '../../shell/device/device.js';
import { Refusal } from '../../shell/language/words.js';
import { wantsColour } from '../../shell/output/line.js';
import { runScript, type Sink, type Streams } from '../../shell/script.js';
import { runInteractive } from '../../shell/terminal/interactive.js';
import { writeSecretFile } from '../../../datastore/store/secret-file.js';
import { describeSystemError } from '../exit-status.js';
import { loadModules } from '../load-modules.js';
import { terminalSafe } from '../output.js';
import type { ModuleOptions } from './device-modules.js';
import { type LoginOptions, withSession } from './login.js';
import { withProgress } from './progress.js';
import { downloadSchema } from './whole-schema.js';

export type ShellOptions = LoginOptions & ModuleOptions;

export async function shell(options: ShellOptions): Promise<void> {
  await withDevice(options, async (device, { host }) => {
    const { stdin, stdout } = process;
    const streams = standardStreams();
    if (!stdin.isTTY || !stdout.isTTY) return runScript(device, streams);
    const size = () => ({ columns: stdout.columns, rows: stdout.rows });
    stdin.setRawMode(true);
    try {
      return await runInteractive(
        device,
        { ...streams.output, input: streams.input, size },
        { host, files },
      );
    } finally {
      stdin.setRawMode(false);
    }
  });
  process.stdin.destroy();
}

/** Logs in, with a private candidate if there are such, and gets the schema. `work` gives the exit status. */
export function withDevice(
  options: ShellOptions,
  work: (device: Device, login: ConnectOptions) => Promise<number>,
): Promise<void> {
  const given = options.module && loadModules(options.module, options);
  return withSession({ ...options, capabilities: [PRIVATE_CANDIDATE] }, async (session, login) => {
    const schema = given ?? (await withProgress('Downloading modules', schemaOf(session, login)));
    process.exitCode = await work(new Device({ session, schema, user: login.username }), login);
  });
}

function schemaOf(session: Session, { host, port, socketPath }: ConnectOptions) {
  // The XDG specification has a relative path ignored.
  const { XDG_CACHE_HOME: home = '' } = process.env;
  return downloadSchema(session, {
    cache: socketPath
      ? undefined
      : join(isAbsolute(home) ? home : join(homedir(), '.cache'), 'yangway'),
    server: `${host} ${port}`,
    onWarning: (message) => console.error(`warning: ${terminalSafe(message)}`),
  });
}

export function standardStreams(): Streams {
  const sinkOf = (stream: NodeJS.WriteStream): Sink => ({
    hasColour: stream.isTTY && wantsColour(process.env),
    write: (text) =>
      stream.write(text) ? undefined : new Promise((resolve) => stream.once('drain', resolve)),
  });
  return {
    input: process.stdin.setEncoding('utf8'),
    output: sinkOf(process.stdout),
    errors: sinkOf(process.stderr),
    files,
  };
}

const expanded = (name: string) => name.replace(/^~(?=\/)/, homedir);

/** A file that cannot be used ends a command, and not the shell. */
function refusing<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    const message = describeSystemError(error);
    throw message === undefined ? error : new Refusal(message);
  }
}

const files: Files = {
  read: (name) => refusing(() => decodeText(readBytes(expanded(name)), name)),
  write: (name, text) =>
    refusing(() => {
      // A configuration may hold secrets. A link, a pipe or a device is written to, and not replaced.
      const isPlain = lstatSync(expanded(name), { throwIfNoEntry: false })?.isFile() ?? true;
      (isPlain ? writeSecretFile : writeFileSync)(expanded(name), text);
    }),
  async list(typed) {
    const folder = typed.slice(0, typed.lastIndexOf('/') + 1);
    const entries = await readdir(expanded(folder) || '.', { withFileTypes: true }).catch(() => []);
    return entries.map((entry) => folder + entry.name + (entry.isDirectory() ? '/' : ''));
  },
};
