// One command of the shell, whose words are the arguments.
import type { ConnectOptions } from '../../../client/index.js';
import { candidateOf } from '../../shell/commands/command.js';
import { openCandidate } from '../../shell/commands/commit.js';
import { readCommand } from '../../shell/commands/index.js';
import { Reader } from '../../shell/language/reader.js';
import { splitWords, type Word } from '../../shell/language/words.js';
import { formatChanges } from '../../shell/output/changes.js';
import type { FormatName } from '../../shell/output/data.js';
import { describeFailure, isRefused } from '../../shell/output/failure.js';
import { styled } from '../../shell/output/line.js';
import { readPipes } from '../../shell/output/pipes.js';
import { scriptUser, splitLines } from '../../shell/script.js';
import { Shell } from '../../shell/shell.js';
import { counted } from '../../views/format.js';
import { EXIT, UsageError } from '../exit-status.js';
import { type CommitOptions, commitSafely, saveRunning } from './committing.js';
import { type ShellOptions, standardStreams, withDevice } from './shell.js';

export interface SingleOptions extends ShellOptions, CommitOptions {
  readonly format?: FormatName;
}

/** `show`, `rpc`, `history` and `rollback`. */
export function runSingle(name: string, args: readonly string[], options: SingleOptions) {
  return withShell(options, async (shell) => {
    const reader = new Reader(wordsOf(name, args));
    const action = readCommand(reader, shell.context);
    const { formats = [], isList } = action;
    const pipes = readPipes(reader, formats);
    reader.end();
    if (options.format && pipes.format)
      throw new UsageError(`give --format or "| ${pipes.format.name}", not both`);
    if (options.format && !formats.includes(options.format)) {
      const others = formats.length > 0 ? `: it has ${formats.join(', ')}` : '';
      throw new UsageError(`This output has no format "${options.format}"${others}.`);
    }
    const format = options.format ?? (isList ? 'table' : undefined);
    await shell.perform(action, { format: format && { name: format }, ...pipes });
  });
}

/** `set` and `delete`, each in a commit of its own. */
export function runEdit(name: string, args: readonly string[], options: SingleOptions) {
  return withShell(options, async (shell, login) => {
    const { context, device } = shell;
    const { comment, dryRun } = options;
    openCandidate(context);
    const candidate = candidateOf(context);
    await shell.runWords(wordsOf(name, args));
    const changes = await candidate.changes();
    await shell.perform({ run: () => Promise.resolve(formatChanges(device.schema, changes)) });
    if (changes.length === 0) {
      await context.user.tell('No changes.');
    } else if (dryRun) {
      const { session } = device;
      const canTest = session.supports(
        session.supports(':candidate') ? ':validate' : ':validate:1.1',
      );
      if (canTest) await candidate.validate();
      const verdict = canTest ? 'found no fault' : 'cannot test an edit';
      await context.user.tell(
        `${counted(changes.length, 'change')}, not applied. The server ${verdict}.`,
      );
    } else {
      await shell.perform({
        run: () =>
          commitSafely(login, options.confirmed, {
            commit: (seconds) => candidate.commit({ seconds, comment }),
            confirm: () => candidate.commit({}),
          }),
      });
      await context.user.tell(styled('good', 'Committed.'));
    }
    await candidate.discard();
    await saveRunning(device.session, options);
  });
}

function withShell(
  options: ShellOptions,
  work: (shell: Shell, login: ConnectOptions) => Promise<void>,
): Promise<void> {
  return withDevice(options, async (device, login) => {
    const streams = standardStreams();
    const shell = new Shell(device, scriptUser(streams, splitLines(streams.input)));
    try {
      await work(shell, login);
      return EXIT.good;
    } catch (error) {
      if (!isRefused(error)) throw error;
      for (const line of describeFailure(device.schema, error)) await shell.context.user.tell(line);
      await shell.context.candidate?.discard();
      return EXIT.invalidInput;
    }
  });
}

/** The user's shell has done the quoting, so an argument is one word whatever it holds. */
function wordsOf(name: string, args: readonly string[]): Word[] {
  const [only = ''] = args;
  // No command starts with a word that has a space, unless that is a path with a key.
  if (args.length === 1 && !only.startsWith('/')) return splitWords(`${name} ${only}`);
  const takesValues = name !== 'show' && name !== 'history';
  return [name, ...args].map((text) => ({
    text,
    start: 0,
    end: text.length,
    isQuoted: text === '' || (takesValues && text === '|'),
  }));
}
