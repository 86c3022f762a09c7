import { type Line, paint, plainText, widthOf } from '../output/line.js';
import { KEY, type Keyboard } from './keyboard.js';

/** A terminal in raw mode. Its size may change, and is zero where it is unknown. */
export interface Terminal {
  readonly input: AsyncIterable<string>;
  /** Resolves when there is room for more. */
  write(text: string): Promise<void> | undefined;
  readonly size: () => { columns: number; rows: number };
  readonly hasColour: boolean;
}

export const CLEAR_LINE = '\r\x1b[K';
const MORE = '--More--';

export class Screen {
  constructor(
    private readonly terminal: Terminal,
    private readonly keyboard: Keyboard,
  ) {}

  get columns(): number {
    return Math.min(Math.max(this.terminal.size().columns || 80, 20), 1000);
  }

  write(text: string): Promise<void> | undefined {
    return this.terminal.write(text);
  }

  async show(...lines: Line[]): Promise<void> {
    await this.write(lines.map((line) => this.painted(line)).join(''));
  }

  /** Pauses after each screen: Space gives the next, Enter one line, `G` all the rest, `q` no more. */
  async page(
    slices: AsyncIterable<readonly Line[]> | Iterable<readonly Line[]>,
    isPaged = true,
  ): Promise<void> {
    const height = () =>
      isPaged && this.terminal.size().rows > 1 ? this.terminal.size().rows - 1 : Infinity;
    let room = height();
    for await (const lines of slices) {
      let text = '';
      for (const line of lines) {
        const rows =
          room === Infinity
            ? 0
            : Math.min(Math.ceil(widthOf(plainText(line)) / this.columns) || 1, height());
        if (room < rows) {
          await this.write(text + MORE);
          text = '';
          const key = await this.pagerKey();
          await this.write(CLEAR_LINE);
          if (key === 'q') return;
          room = { ' ': height(), G: Infinity, [KEY.enter]: rows }[key];
        }
        room -= rows;
        text += this.painted(line);
      }
      await this.write(text);
    }
  }

  private async pagerKey() {
    for (;;) {
      const key = await this.keyboard.next();
      if (key === ' ' || key === 'G' || key === KEY.enter) return key;
      if (key === undefined || key === 'q' || key === KEY.interrupt || key === KEY.end) return 'q';
    }
  }

  private painted(line: Line): string {
    return `${paint(line, this.terminal.hasColour)}\r\n`;
  }
}
