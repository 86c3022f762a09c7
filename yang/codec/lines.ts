interface Line {
  readonly line: number;
  readonly start: number;
}

/** A text may have as many lines as characters, so only the line at every so many is noted. */
const CHARACTERS_PER_MARK = 4096;

/** Finds the line and the column of an offset in a text. */
export class Lines {
  private readonly marks: Line[] = [{ line: 1, start: 0 }];

  constructor(private readonly text: string) {}

  positionAt(offset: number): { line: number; column: number } {
    const { marks } = this;
    const mark = Math.floor(offset / CHARACTERS_PER_MARK);
    for (let next = marks.length; next <= mark; next++) {
      marks.push(this.lineAfter(next - 1, next * CHARACTERS_PER_MARK));
    }
    const { line, start } = this.lineAfter(mark, offset);
    return { line, column: offset - start + 1 };
  }

  private lineAfter(mark: number, offset: number): Line {
    const { text } = this;
    let { line, start } = this.marks[mark] as Line;
    for (let at = mark * CHARACTERS_PER_MARK; at < offset; at++) {
      const code = text.charCodeAt(at);
      if (code !== 0x0a && (code !== 0x0d || text[at + 1] === '\n')) continue;
      line++;
      start = at + 1;
    }
    return { line, start };
  }
}
