import { Lines } from './lines.js';

/** The file behind a text that was made from it, so that a fault is shown where the user wrote it. */
export class Origin {
  /** Where each piece starts in the text that was made, and in the file. */
  private readonly starts: number[] = [];
  private readonly sources: number[] = [];
  private readonly lines: Lines;

  constructor(
    readonly text: string,
    /** YAML is read as JSON, in which the schema and not the spelling gives a scalar its type. */
    readonly isYaml: boolean,
  ) {
    this.lines = new Lines(text);
  }

  /** Pieces are noted in the order of `start`. */
  note(start: number, source: number): void {
    this.starts.push(start);
    this.sources.push(source);
  }

  positionAt(offset: number): { line: number; column: number } {
    const { starts, sources } = this;
    let [low, high] = [0, starts.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if ((starts[middle] as number) <= offset) low = middle;
      else high = middle - 1;
    }
    const within = this.isYaml ? 0 : offset - (starts[low] ?? 0);
    return this.lines.positionAt((sources[low] ?? 0) + within);
  }
}
