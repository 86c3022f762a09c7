// Node's readline is not used: it acts on the process, which may be the agent's. Ctrl-Z would stop it.
import { terminalSafe } from '../../cli/output.js';
import { widthOf } from '../output/line.js';
import { KEY, type Keyboard } from './keyboard.js';
import { LineBuffer } from './line-buffer.js';
import { CLEAR_LINE, type Screen } from './screen.js';

/** What knows the language. It may write lines of its own, after calling `leaveLine`. */
export interface Assistant {
  /** Is told of each key before it is typed, and may take it. */
  takes(key: string, line: LineBuffer, leaveLine: () => Promise<void>): Promise<boolean> | false;
}

const LONGEST_LINE = 64 * 1024;
const CLEAR_SCREEN = '\x1b[H\x1b[2J';

/** Edits on one row, which scrolls sideways. */
export class LineEditor {
  private readonly line = new LineBuffer();
  private prompt = '';
  /** What the row shows, if the cursor is at its end. */
  private shown: string | undefined;

  constructor(
    private readonly screen: Screen,
    private readonly keyboard: Keyboard,
  ) {}

  /** `ended` is Ctrl-D on an empty line, and `closed` the end of the input. */
  async read(
    prompt: string,
    assistant?: Assistant,
  ): Promise<{ text: string } | 'interrupted' | 'too-long' | 'ended' | 'closed'> {
    const { line, keyboard, screen } = this;
    let isTooLong = false;
    [this.prompt, this.shown] = [terminalSafe(prompt), ''];
    for (;;) {
      if (!keyboard.isBusy) await this.draw();
      const key = await keyboard.next();
      if (key === undefined) return 'closed';
      const isEnd = key === KEY.end && line.text === '';
      if (key === KEY.enter || key === KEY.interrupt || isEnd) {
        await this.leaveLine(key === KEY.interrupt ? '^C' : '');
        const text = line.take(key === KEY.enter && assistant !== undefined);
        if (key !== KEY.enter) return isEnd ? 'ended' : 'interrupted';
        return isTooLong ? 'too-long' : { text };
      }
      if (await assistant?.takes(key, line, () => this.leaveLine())) continue;
      if (key === '\f') {
        await screen.write(CLEAR_SCREEN);
        this.shown = '';
      } else if (key !== '\t' && /^\p{Cc}/u.test(key)) line.edit(key);
      else line.before += key;
      if (line.before.length + line.after.length > LONGEST_LINE) {
        isTooLong = true;
        line.take(false);
      }
    }
  }

  /** The whole line stays on the screen. */
  private async leaveLine(mark = ''): Promise<void> {
    await this.screen.write(
      `${this.changeTo(this.prompt + terminalSafe(this.line.text))}${mark}\r\n`,
    );
    this.shown = '';
  }

  private async draw(): Promise<void> {
    const { prompt, line, screen } = this;
    const room = Math.max(screen.columns - widthOf(prompt) - 1, 8);
    const visible = (text: string) => Array.from(terminalSafe(text));
    const [left, right] = [
      visible(line.before.slice(-room - 1)),
      visible(line.after.slice(0, room)),
    ];
    const roomLeft = room - Math.min(widthOf(right.join('')), room >> 2);
    const before = fit(left.reverse(), roomLeft).reverse().join('');
    const after = fit(right, room - widthOf(before)).join('');
    const back = widthOf(after);
    const text = this.changeTo(prompt + before + after) + (back > 0 ? `\x1b[${back}D` : '');
    this.shown = back > 0 ? undefined : prompt + before;
    await screen.write(text);
  }

  /** Plain typing is only echoed, which suits a program that drives the terminal. */
  private changeTo(row: string): string {
    const { shown } = this;
    return shown !== undefined && row.startsWith(shown)
      ? row.slice(shown.length)
      : CLEAR_LINE + row;
  }
}

/** As many as have room, with an ellipsis for the rest. */
function fit(characters: readonly string[], room: number): string[] {
  let width = 0;
  const over = characters.findIndex((character) => (width += widthOf(character)) > room);
  return over < 0 ? [...characters] : [...characters.slice(0, Math.max(over - 1, 0)), '…'];
}
