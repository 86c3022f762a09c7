import type { Action, Context, User } from './commands/command.js';
import { readCommand } from './commands/index.js';
import type { Device } from './device/device.js';
import { type NodeChoice, qualified } from './language/names.js';
import { type Choice, hint, Reader, Unfinished } from './language/reader.js';
import { commandsOf, Refusal, splitCommands, splitWords, type Word } from './language/words.js';
import { isRefused } from './output/failure.js';
import { type Line, type Lines, plainText, styled } from './output/line.js';
import { type Pipes, readPipes } from './output/pipes.js';

export interface Completion {
  /** The word that is being typed. It is empty after a space. */
  readonly word: Word;
  readonly choices: readonly Choice[];
}

const LINES_PER_SLICE = 256;

/** Runs and completes commands. It knows nothing of terminals. */
export class Shell {
  readonly context: Context;

  constructor(
    readonly device: Device,
    user: User,
  ) {
    this.context = { device, user, candidate: undefined, place: [], hasEnded: false };
  }

  /** Stops at the first command that fails, and throws its error. */
  async runLine(line: string): Promise<void> {
    for (const words of commandsOf(line)) {
      if (this.context.hasEnded) return;
      await this.device.pause();
      await this.runWords(words);
    }
  }

  /** One command. Its `set` may wait for the candidate's `flush`. */
  async runWords(words: readonly Word[]): Promise<void> {
    const { action, pipes } = this.parse(new Reader(words));
    await this.perform(action, pipes);
  }

  async perform(action: Action, pipes: Pipes = { tests: [] }): Promise<void> {
    const { device, user } = this.context;
    try {
      const lines = await action.run(pipes.format);
      if (lines) await user.print(this.filtered(lines, pipes), { isPaged: !pipes.isUnpaged });
    } finally {
      device.memory?.release();
      for (const warning of new Set(device.warnings.splice(0)))
        await user.tell(styled('warn', `warning: ${warning}`));
    }
  }

  /** What is wrong with a line so far, that no further word could mend. */
  faultIn(start: string): Error | undefined {
    const [words = [], later] = splitCommands(splitWords(start));
    // What an earlier command does to the mode is not known yet.
    return later ? undefined : this.explore(words).fault;
  }

  /** What may be typed at the end of `start`. Throws if an earlier word is wrong. */
  async complete(start: string): Promise<Completion> {
    const words = splitCommands(splitWords(start)).at(-1) ?? [];
    const last = words.at(-1);
    const isTyping = last && last.end >= start.length && (last.isQuoted || last.text !== '|');
    const word = isTyping
      ? last
      : { text: '', start: start.length, end: start.length, isQuoted: false };
    const { reader, fault, isWhole } = this.explore(isTyping ? words.slice(0, -1) : words);
    if (fault) throw fault;

    const byName = new Map<string, Choice>();
    try {
      for (const offer of reader.offers) {
        for (const choice of await offer(word.text)) {
          if (fits(choice, word.text) && !byName.has(choice.name)) byName.set(choice.name, choice);
        }
      }
    } finally {
      this.device.rest();
    }
    const enter = isWhole && !isTyping ? [hint('Enter', 'Run the command')] : [];
    return { word, choices: [...enter, ...byName.values()] };
  }

  private explore(words: readonly Word[]) {
    let reader = new Reader([]);
    try {
      reader = new Reader(words);
      this.parse(reader);
      return { reader, isWhole: true };
    } catch (error) {
      if (!isRefused(error)) throw error;
      // A refusal that names no word is about the command as a whole, which may yet grow.
      const mayGrow =
        error instanceof Unfinished ||
        (error instanceof Refusal && !error.word && reader.offers.length > 0);
      return { reader, fault: mayGrow ? undefined : error };
    }
  }

  private parse(reader: Reader): { action: Action; pipes?: Pipes } {
    const action = readCommand(reader, this.context);
    const pipes = action.formats && readPipes(reader, action.formats);
    reader.end();
    return { action, pipes };
  }

  private async *filtered(lines: Lines, { tests, counts }: Pipes): AsyncGenerator<Line[], void> {
    let slice: Line[] = [];
    let count = 0;
    for (const line of lines) {
      const text = tests.length > 0 ? plainText(line) : '';
      if (tests.every((passes) => passes(text))) {
        count++;
        if (!counts) slice.push(line);
      }
      const pause = this.device.pause();
      if (pause) await pause;
      if (slice.length < LINES_PER_SLICE && !(pause && slice.length > 0)) continue;
      yield slice;
      slice = [];
    }
    yield counts ? [`Count: ${count} line${count === 1 ? '' : 's'}`] : slice;
  }
}

/** A node may be typed with its module or without. */
function fits(choice: Choice | NodeChoice, typed: string): boolean {
  const names = 'node' in choice ? [choice.node.name, qualified(choice.node)] : [];
  const spelt = typed.includes(':') ? names : names.slice(0, 1);
  return choice.isHint === true || [choice.name, ...spelt].some((name) => name.startsWith(typed));
}
