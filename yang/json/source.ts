import type { Place } from '../codec/decoding.js';
import { MAX_DEPTH } from '../codec/limits.js';
import { type ErrorTag, YangError } from '../error.js';
import type { Meter } from '../meter.js';
import { Lines } from '../codec/lines.js';
import type { Origin } from '../codec/origin.js';

export interface JsonOptions {
  readonly file?: string;
  readonly origin?: Origin;
  readonly maxDepth?: number;
  readonly meter?: Meter;
}

/** A JSON text. Its lines are counted only if someone asks for a position. */
export class JsonSource {
  readonly maxDepth: number;
  /** False if no member's name can start with `@`, which spares looking for one. */
  readonly mayHaveMetadata: boolean;
  private lines: Lines | undefined;

  constructor(
    readonly text: string,
    readonly options: JsonOptions = {},
  ) {
    this.maxDepth = options.maxDepth ?? MAX_DEPTH;
    this.mayHaveMetadata = text.includes('"@') || text.includes('"\\u0040');
  }

  placeAt(offset: number): Place {
    return new LazyPlace(this, offset);
  }

  positionAt(offset: number): { line: number; column: number } {
    return (this.options.origin ?? (this.lines ??= new Lines(this.text))).positionAt(offset);
  }

  refuse(offset: number, message: string, tag: ErrorTag = 'malformed-message'): never {
    const position = { file: this.options.file, ...this.positionAt(offset) };
    throw new YangError({ tag, layer: 'rpc', message, position });
  }

  /** Names the usual slips of those who write JSON by hand. */
  refuseSyntax(offset: number, expected: string): never {
    const found = /^(?:[\w.+-]{1,30}|[^])/u.exec(this.text.slice(offset, offset + 30))?.[0];
    if (found === undefined) this.refuse(offset, `The JSON ends where ${expected} should follow.`);
    let advice = '';
    if (found === '/' || found === '#') advice = ' JSON has no comments.';
    else if (found === "'") advice = ' JSON strings take double quotes.';
    else if ('}]'.includes(found) && this.text.slice(0, offset).trimEnd().endsWith(',')) {
      advice = ' Remove the comma before it.';
    }
    const message = `The JSON is not well-formed: expected ${expected}, found ${JSON.stringify(found)}.`;
    this.refuse(offset, message + advice);
  }
}

class LazyPlace {
  constructor(
    private readonly source: JsonSource,
    private readonly offset: number,
  ) {}

  get line(): number {
    return this.source.positionAt(this.offset).line;
  }

  get column(): number {
    return this.source.positionAt(this.offset).column;
  }
}
