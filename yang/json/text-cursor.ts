// JSON.parse gives no positions, takes the last of two equal members silently, and rounds numbers.
import type { Place } from '../codec/decoding.js';
import type { JsonCursor, JsonScalar } from './cursor.js';
import { type JsonOptions, JsonSource } from './source.js';
import { BYTES_PER_JSON_MEMBER } from '../codec/costs.js';
import { type Extent, extentAt } from './extent.js';

const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?(?![\w.])/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;
const LITERALS = [true, false, null];
const [QUOTE, BACKSLASH, SPACE] = [0x22, 0x5c, 0x20];
const SMALL: Extent = { length: 2 ** 16, values: Infinity };

/** Reads RFC 8259 text in one pass, with no tree in between. */
export class JsonText implements JsonCursor {
  lastNumber = '';

  private constructor(
    private readonly source: JsonSource,
    private offset: number,
    private depth: number,
  ) {}

  /** `take` takes the document's value. Throws a YangError if the text is not well-formed. */
  static read<T>(text: string, take: (cursor: JsonCursor) => T, options?: JsonOptions): T {
    const cursor = JsonText.open(text, options);
    const result = take(cursor);
    cursor.end();
    return result;
  }

  /** Take the document's value, and then call `end`. */
  static open(text: string, options?: JsonOptions): JsonText {
    return new JsonText(new JsonSource(text, options), text[0] === '\ufeff' ? 1 : 0, 0);
  }

  end(): void {
    if (this.peek() !== undefined) this.source.refuseSyntax(this.offset, 'the end');
  }

  get mayHaveMetadata(): boolean {
    return this.source.mayHaveMetadata;
  }

  /** Whether the value is an object or an array that is too long to be read in one go. */
  get isLarge(): boolean {
    if (this.kind() === 'scalar') return false;
    const { source, offset } = this;
    if (source.text.length - offset <= SMALL.length) return false;
    return extentAt(source.text, offset, SMALL).length > SMALL.length;
  }

  extent(mostValues: number): Extent {
    this.peek();
    return extentAt(this.source.text, this.offset, { length: Infinity, values: mostValues });
  }

  kind() {
    const next = this.peek();
    if (next === '{') return 'object';
    return next === '[' ? 'array' : 'scalar';
  }

  place(): Place {
    this.peek();
    return this.source.placeAt(this.offset);
  }

  scalar(): JsonScalar {
    if (this.peek() === '"') return this.string();
    const { text } = this.source;
    const start = (NUMBER.lastIndex = this.offset);
    if (NUMBER.test(text)) {
      this.offset = NUMBER.lastIndex;
      return Number((this.lastNumber = text.slice(start, this.offset)));
    }
    const literal = LITERALS.find((each) => text.startsWith(String(each), start));
    if (literal === undefined) return this.source.refuseSyntax(start, 'a value');
    this.offset += String(literal).length;
    return literal;
  }

  members(visit: (name: string, place: Place) => void): void {
    if (!this.enter('}')) return;
    const seen = new Set<string>();
    do {
      const place = this.place();
      visit(this.memberName(seen), place);
    } while (this.advance('}'));
  }

  /** Like `members`, but it can be left waiting between two of them. */
  *eachMember(): Generator<[name: string, place: Place], void> {
    if (!this.enter('}')) return;
    const seen = new Set<string>();
    do {
      const place = this.place();
      this.source.options.meter?.charge(BYTES_PER_JSON_MEMBER);
      yield [this.memberName(seen), place];
    } while (this.advance('}'));
  }

  *eachItem(): Generator<number, void> {
    if (!this.enter(']')) return;
    let index = 0;
    do yield index++;
    while (this.advance(']'));
  }

  items(visit: (index: number) => void): void {
    if (!this.enter(']')) return;
    let index = 0;
    do visit(index++);
    while (this.advance(']'));
  }

  text(): string {
    const kind = this.kind();
    if (kind === 'scalar') {
      const value = this.scalar();
      return typeof value === 'number' ? this.lastNumber : JSON.stringify(value);
    }
    // Not joined, which would copy the innermost text once for each level.
    let text = '';
    const add = (part: string) => (text += text === '' ? part : `,${part}`);
    if (kind === 'array') this.items(() => add(this.text()));
    else this.members((name) => add(`${JSON.stringify(name)}:${this.text()}`));
    return kind === 'array' ? `[${text}]` : `{${text}}`;
  }

  skip(): void {
    const kind = this.kind();
    if (kind === 'object') this.members(() => this.skip());
    else if (kind === 'array') this.items(() => this.skip());
    else this.scalar();
  }

  fork(): JsonText {
    return new JsonText(this.source, this.offset, this.depth);
  }

  metadata(): Map<string, JsonCursor> | undefined {
    if (!this.source.mayHaveMetadata) return undefined;
    let found: Map<string, JsonCursor> | undefined;
    const scout = this.fork();
    scout.members((name) => {
      if (name[0] === '@') (found ??= new Map<string, JsonCursor>()).set(name, scout.fork());
      scout.skip();
    });
    return found;
  }

  /** Passes a name and its colon. */
  private memberName(seen: Set<string>): string {
    if (this.peek() !== '"') this.source.refuseSyntax(this.offset, 'a name in double quotes');
    const start = this.offset;
    const name = this.string();
    if (seen.size === seen.add(name).size) {
      // RFC 7951 7
      const message = `The member "${name}" is given twice. Keep one, or join their contents.`;
      this.source.refuse(start, message);
    }
    if (this.peek() !== ':') this.source.refuseSyntax(this.offset, '":"');
    this.offset++;
    return name;
  }

  /** Passes white space, and gives the character after it. */
  private peek(): string | undefined {
    const { text } = this.source;
    for (let { offset } = this; offset < text.length; offset++) {
      const code = text.charCodeAt(offset);
      if (code === SPACE || code === 0x0a || code === 0x0d || code === 0x09) continue;
      this.offset = offset;
      return text[offset];
    }
    this.offset = text.length;
    return undefined;
  }

  /** Passes an opening bracket. False, passing the closing one too, if nothing is between them. */
  private enter(closing: string): boolean {
    const { maxDepth } = this.source;
    this.peek();
    if (++this.depth > maxDepth) {
      this.source.refuse(this.offset, `Values are nested more than ${maxDepth} deep.`, 'too-big');
    }
    this.offset++;
    return this.peek() !== closing || this.advance(closing);
  }

  /** Passes a comma, or, giving false, the closing bracket. */
  private advance(closing: string): boolean {
    const next = this.peek();
    if (next === closing) this.depth--;
    else if (next !== ',') this.source.refuseSyntax(this.offset, `"," or "${closing}"`);
    this.offset++;
    return next === ',';
  }

  private string(): string {
    const { source, offset: start } = this;
    const { text } = source;
    let hasEscape = false;
    let end = start + 1;
    for (let code; (code = text.charCodeAt(end)) !== QUOTE; end++) {
      if (code === BACKSLASH) {
        hasEscape = true;
        ESCAPE.lastIndex = end;
        if (!ESCAPE.test(text)) source.refuse(end, 'Write a backslash in a JSON string as "\\\\".');
        end++;
      } else if (!(code >= SPACE)) {
        source.refuse(end, 'A JSON string is not closed, or holds a raw control character.');
      }
    }
    this.offset = end + 1;
    return hasEscape
      ? (JSON.parse(text.slice(start, end + 1)) as string)
      : text.slice(start + 1, end);
  }
}
