import type { Files, User } from '../commands/command.js';
import type { Device } from '../device/device.js';
import { formatWords } from '../language/paths.js';
import { Refusal } from '../language/words.js';
import { describeFailure, isRefused } from '../output/failure.js';
import { styled, widthOf } from '../output/line.js';
import { Shell } from '../shell.js';
import { assistantFor } from './assistant.js';
import { Keyboard } from './keyboard.js';
import { LineEditor } from './line-editor.js';
import { Screen, type Terminal } from './screen.js';

export interface InteractiveOptions {
  /** For the prompt. */
  readonly host: string;
  readonly files?: Files;
  /** Runs only this. */
  readonly command?: string;
}

/** A person's session. Gives the exit status, and throws if the server is lost. */
export async function runInteractive(
  device: Device,
  terminal: Terminal,
  options: InteractiveOptions,
): Promise<number> {
  const keyboard = new Keyboard(terminal.input, () => device.interrupt());
  const screen = new Screen(terminal, keyboard);
  const editor = new LineEditor(screen, keyboard);
  const shell = new Shell(device, { ...personAt(screen, editor), files: options.files });
  const assistant = assistantFor(shell, screen, keyboard);
  const { context } = shell;
  let loss: Error | undefined;
  void device.session.closed.then((cause) => {
    loss = cause;
    keyboard.close();
  });

  /** `indent` is the width of the prompt, if the line stands just above. */
  async function run(line: string, indent?: number): Promise<boolean> {
    try {
      await keyboard.during(shell.runLine(line));
      await context.candidate?.flush();
      return true;
    } catch (error) {
      if (!isRefused(error)) throw error;
      const word = error instanceof Refusal ? error.word : undefined;
      if (word && indent !== undefined && indent + widthOf(line) < screen.columns) {
        await screen.show(
          styled('bad', `${' '.repeat(indent + widthOf(line.slice(0, word.start)))}^`),
        );
      }
      await screen.show(...describeFailure(device.schema, error));
      return false;
    } finally {
      device.rest();
    }
  }

  if (options.command !== undefined) {
    const succeeded = await run(options.command);
    if (context.candidate?.isTouched)
      await screen.show(
        styled('warn', 'warning: the changes were not committed, and are discarded.'),
      );
    await context.candidate?.discard();
    return succeeded ? 0 : 1;
  }

  await screen.show('Type ? for what can follow, and Tab to complete it.');
  while (!context.hasEnded) {
    const place = `edit ${formatWords(device.schema, context.place)}`.trimEnd();
    if (context.candidate) await screen.show('', styled('idle', `[${place}]`));
    const prompt = `${device.user}@${options.host}${context.candidate ? '#' : '>'} `;
    const typed = await editor.read(prompt, assistant);
    if (typed === 'closed') break;
    if (typed === 'too-long') await screen.show(styled('bad', 'error: The line is too long.'));
    else if (typed === 'ended') await run('exit');
    else if (typed !== 'interrupted') await run(typed.text, widthOf(prompt));
  }
  if (loss) {
    await screen.show('');
    throw loss;
  }
  await context.candidate?.discard();
  return 0;
}

function personAt(screen: Screen, editor: LineEditor): User {
  return {
    print: (slices, { isPaged }) => screen.page(slices, isPaged),
    tell: (line) => screen.show(line),
    async confirm(question) {
      const answer = await editor.read(`${question} [yes,no] (no) `);
      return (
        answer === 'closed' || (typeof answer === 'object' && /^y(es)?$/i.test(answer.text.trim()))
      );
    },
    async *paste() {
      await screen.show('End with Ctrl-D, or with a line that has only a dot.');
      let isWhole = true;
      for (let line; (line = await editor.read('')) !== 'ended';) {
        if (line === 'interrupted' || line === 'closed') throw new Refusal('Nothing was loaded.');
        if (line === 'too-long') isWhole = false;
        else if (line.text === '.') break;
        else yield line.text;
      }
      if (!isWhole) throw new Refusal('A line was too long, so nothing was loaded.');
    },
  };
}
