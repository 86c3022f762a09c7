/** Of all earlier lines together. */
const KEPT_CHARACTERS = 64 * 1024;

/** The line that is being typed, and the earlier ones. Its keys are those of Emacs and readline. */
export class LineBuffer {
  /** The text before the cursor, and after it. */
  before = '';
  after = '';
  private killed = '';
  /** How far back in the history the line is from, and what was typed before going there. */
  private back = 0;
  private draft = '';
  private readonly history: string[] = [];
  private keptCharacters = 0;

  get text(): string {
    return this.before + this.after;
  }

  /** Gives the line, and starts the next. */
  take(isKept: boolean): string {
    const { text, history } = this;
    if (isKept && text.trim() !== '' && text !== history.at(-1)) {
      history.push(text);
      this.keptCharacters += text.length;
    }
    while (this.keptCharacters > KEPT_CHARACTERS)
      this.keptCharacters -= history.shift()?.length ?? 0;
    [this.before, this.after, this.back] = ['', '', 0];
    return text;
  }

  edit(key: string): void {
    const { before, after } = this;
    const [previous, next] = [
      /.$/su.exec(before.slice(-2))?.[0].length ?? 0,
      /^./su.exec(after)?.[0].length ?? 0,
    ];
    const wordBack = () => before.length - before.trimEnd().lastIndexOf(' ') - 1;
    const wordOn = () => /^ *[^ ]*/.exec(after)?.[0].length ?? 0;
    switch (KEYS[key]) {
      case 'left':
        return this.move(-previous);
      case 'right':
        return this.move(next);
      case 'word-left':
        return this.move(-wordBack());
      case 'word-right':
        return this.move(wordOn());
      case 'home':
        return this.move(-before.length);
      case 'end':
        return this.move(after.length);
      case 'backspace':
        return void this.cut(previous, 0);
      case 'delete':
        return void this.cut(0, next);
      case 'kill-word-left':
        return void (this.killed = this.cut(wordBack(), 0));
      case 'kill-word-right':
        return void (this.killed = this.cut(0, wordOn()));
      case 'kill-left':
        return void (this.killed = this.cut(before.length, 0));
      case 'kill-right':
        return void (this.killed = this.cut(0, after.length));
      case 'yank':
        return void (this.before += this.killed);
      case 'older':
        return this.recall(this.back + 1);
      case 'newer':
        return this.recall(this.back - 1);
      case 'search':
        return this.search();
      case undefined:
    }
  }

  private move(by: number): void {
    const [{ text }, at] = [this, this.before.length + by];
    [this.before, this.after] = [text.slice(0, at), text.slice(at)];
  }

  private cut(left: number, right: number): string {
    const { before, after } = this;
    [this.before, this.after] = [before.slice(0, before.length - left), after.slice(right)];
    return before.slice(before.length - left) + after.slice(0, right);
  }

  private recall(back: number): void {
    if (back < 0 || back > this.history.length) return;
    if (this.back === 0) this.draft = this.text;
    [this.before, this.after, this.back] = [
      back === 0 ? this.draft : (this.history.at(-back) ?? ''),
      '',
      back,
    ];
  }

  /** Goes to the next older line that holds what was typed. */
  private search(): void {
    const { history, back } = this;
    const wanted = back === 0 ? this.text : this.draft;
    const found = history
      .slice(0, history.length - back)
      .findLastIndex((line) => line.includes(wanted));
    if (found >= 0) this.recall(history.length - found);
  }
}

const BINDINGS = {
  left: ['\x02', '\x1b[D', '\x1bOD'],
  right: ['\x06', '\x1b[C', '\x1bOC'],
  'word-left': ['\x1bb', '\x1b[1;5D'],
  'word-right': ['\x1bf', '\x1b[1;5C'],
  home: ['\x01', '\x1b[H', '\x1bOH', '\x1b[1~'],
  end: ['\x05', '\x1b[F', '\x1bOF', '\x1b[4~'],
  backspace: ['\x7f', '\b'],
  delete: ['\x04', '\x1b[3~'],
  'kill-word-left': ['\x17', '\x1b\x7f'],
  'kill-word-right': ['\x1bd'],
  'kill-left': ['\x15'],
  'kill-right': ['\x0b'],
  yank: ['\x19'],
  older: ['\x10', '\x1b[A', '\x1bOA'],
  newer: ['\x0e', '\x1b[B', '\x1bOB'],
  search: ['\x12'],
};

const KEYS: Readonly<Record<string, keyof typeof BINDINGS | undefined>> = Object.fromEntries(
  Object.entries(BINDINGS).flatMap(([name, keys]) =>
    keys.map((key) => [key, name as keyof typeof BINDINGS]),
  ),
);
