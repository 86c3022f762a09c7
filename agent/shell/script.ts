// Commands that come from a pipe or a command line, where nobody can be asked.
import type { Files, User } from './commands/command.js';
import { leaveConfiguration } from './commands/commit.js';
import type { Device } from './device/device.js';
import { Refusal } from './language/words.js';
import { describeFailure, isRefused } from './output/failure.js';
import { paint } from './output/line.js';
import { Shell } from './shell.js';

export interface Sink {
  /** Resolves when there is room for more. */
  write(text: string): Promise<void> | undefined;
  readonly hasColour: boolean;
}

export interface Streams {
  readonly input: AsyncIterable<string>;
  readonly output: Sink;
  readonly errors: Sink;
  readonly files?: Files;
}

/** In characters. A line is parsed in one go, which inside the agent must not take long. */
export const LONGEST_LINE_IN_AGENT = 256 * 1024;
/** So many characters of `set` lines go to the server as one edit. */
const BATCH = 64 * 1024;

/** A user who reads standard output and standard error. `input` is for `load terminal`. */
export function scriptUser(
  { output, errors, files }: Omit<Streams, 'input'>,
  input: AsyncIterator<string>,
): User {
  return {
    files,
    async print(slices) {
      for await (const lines of slices) {
        await output.write(lines.map((line) => `${paint(line, output.hasColour)}\n`).join(''));
      }
    },
    tell: async (line) => errors.write(`${paint(line, errors.hasColour)}\n`),
    async *paste() {
      for (let next; !(next = await input.next()).done && next.value !== '.';) yield next.value;
    },
  };
}

/**
 * Runs `command`, or else each line of the input, and gives the exit status. The first error ends it,
 * and drops what is not committed.
 */
export async function runScript(
  device: Device,
  streams: Streams,
  command?: string,
): Promise<number> {
  let number = 0;
  async function* numbered() {
    for await (const line of splitLines(
      streams.input,
      device.memory ? LONGEST_LINE_IN_AGENT : Infinity,
    )) {
      yield ++number === 1 ? line.replace(/^\ufeff/, '') : line;
      await device.pause();
    }
  }
  const input = numbered();
  const user = scriptUser(streams, input);
  const shell = new Shell(device, user);
  const { context } = shell;
  /** The first of the `set` lines that have not been sent, and their length. */
  let [waitingSince, waiting] = [0, 0];
  let place = '';
  const flush = async (last: number) => {
    place = waitingSince < last ? `lines ${waitingSince} to ${last}: ` : `line ${last}: `;
    await context.candidate?.flush();
    waiting = 0;
  };
  try {
    let lastSet = 0;
    for await (const line of command === undefined ? input : command.split(/\r?\n/)) {
      if (/^\s*(#|$)/.test(line)) continue;
      const isSet = /^\s*set\s/.test(line);
      if (waiting > (isSet ? BATCH : 0)) await flush(lastSet);
      if (waiting === 0) waitingSince = number;
      place = `line ${number}: `;
      await shell.runLine(line);
      [lastSet, waiting] = [number, waiting + line.length];
      if (!isSet) await flush(number);
      if (context.hasEnded) break;
    }
    await flush(lastSet);
    await leaveConfiguration(context);
    return 0;
  } catch (error) {
    if (!isRefused(error)) throw error;
    const lead = command === undefined && !(error instanceof LineTooLong) ? place : '';
    for (const line of describeFailure(device.schema, error, lead)) await user.tell(line);
    await context.candidate?.discard();
    return 1;
  }
}

class LineTooLong extends Refusal {}

export async function* splitLines(
  input: AsyncIterable<string>,
  longest = Infinity,
): AsyncGenerator<string, void> {
  let rest = '';
  for await (const piece of input) {
    const [first = '', ...others] = piece.split('\n');
    const lines = [rest + first, ...others];
    rest = lines.pop() ?? '';
    for (const line of lines) yield checked(line.replace(/\r$/, ''), longest);
    checked(rest, longest);
  }
  if (rest !== '') yield rest;
}

function checked(line: string, longest: number): string {
  if (line.length > longest) throw new LineTooLong(`A line has more than ${longest} characters.`);
  return line;
}
