// RFC 6242 4. Both directions, for a server or a client.

export const BASE_1_0 = 'urn:ietf:params:netconf:base:1.0';
export const BASE_1_1 = 'urn:ietf:params:netconf:base:1.1';

/** A session starts with `end-of-message`, and turns to `chunked` if both hellos offer base 1.1. */
export type Framing = 'end-of-message' | 'chunked';

/** No later message can be found after one of these, so the session has to end. */
export class FramingError extends Error {
  override readonly name = 'FramingError';
}

export const END_OF_MESSAGE = Symbol('end of message');

const DELIMITER = ']]>]]>';
const DELIMITER_BYTES = Buffer.from(DELIMITER);
const MAX_CHUNK_SIZE = 4294967295;
const LONGEST_HEADER = `\n#${MAX_CHUNK_SIZE}\n`.length;
const LF = 0x0a;
const NOTHING = Buffer.alloc(0);

const isWhiteSpace = (byte?: number) =>
  byte === LF || byte === 0x20 || byte === 0x0d || byte === 0x09;

/** A part of a message as it goes on the wire. Only the last part may be empty. */
export function frame(framing: Framing, text: string, isLast: boolean): string {
  if (framing === 'end-of-message') return isLast ? text + DELIMITER : text;
  const chunk = text === '' ? '' : `\n#${Buffer.byteLength(text)}\n${text}`;
  return isLast ? `${chunk}\n##\n` : chunk;
}

/** A whole message as it goes on the wire. A long text is encoded once, and not measured first. */
export function frameWhole(framing: Framing, text: string): Buffer {
  const bytes = Buffer.from(text);
  const start = framing === 'chunked' ? `\n#${bytes.length}\n` : '';
  return Buffer.concat([Buffer.from(start), bytes, Buffer.from(frame(framing, '', true))]);
}

/**
 * Takes bytes as they arrive and gives out the messages in pieces, holding back no more than an
 * unfinished header or delimiter. White space between messages is dropped.
 */
export class FrameDecoder {
  /** May change between two messages, even if the second has already been pushed. */
  framing: Framing = 'end-of-message';
  private input: Buffer = NOTHING;
  private inMessage = false;
  private leftInChunk = 0;

  push(bytes: Buffer): void {
    this.input = this.input.length === 0 ? bytes : Buffer.concat([this.input, bytes]);
  }

  /** The next piece of a message, or its end. Undefined when more input is needed. */
  next(): Buffer | typeof END_OF_MESSAGE | undefined {
    if (!this.inMessage) this.skipWhiteSpace();
    if (this.input.length === 0) return undefined;
    const piece = this.framing === 'chunked' ? this.nextChunked() : this.nextDelimited();
    if (piece !== undefined) this.inMessage = piece !== END_OF_MESSAGE;
    return piece;
  }

  private skipWhiteSpace(): void {
    let length = 0;
    while (isWhiteSpace(this.input[length])) length++;
    if (length > 0) this.take(length);
  }

  private take(length: number): Buffer {
    const { input } = this;
    this.input = length === input.length ? NOTHING : input.subarray(length);
    return input.subarray(0, length);
  }

  private nextDelimited(): Buffer | typeof END_OF_MESSAGE | undefined {
    const at = this.input.indexOf(DELIMITER_BYTES);
    if (at === 0) {
      this.take(DELIMITER.length);
      return END_OF_MESSAGE;
    }
    const length = at > 0 ? at : this.input.length - this.partialDelimiterLength();
    return length === 0 ? undefined : this.take(length);
  }

  private partialDelimiterLength(): number {
    let tail = this.input.subarray(1 - DELIMITER.length).toString('latin1');
    while (!DELIMITER.startsWith(tail)) tail = tail.slice(1);
    return tail.length;
  }

  private nextChunked(): Buffer | typeof END_OF_MESSAGE | undefined {
    if (this.leftInChunk === 0) {
      const size = this.readHeader();
      if (typeof size !== 'number') return size;
      this.leftInChunk = size;
      this.inMessage = true;
    }
    const length = Math.min(this.leftInChunk, this.input.length);
    this.leftInChunk -= length;
    return length === 0 ? undefined : this.take(length);
  }

  private readHeader(): number | typeof END_OF_MESSAGE | undefined {
    // The line feed of a message's first header went with the white space before it.
    const skipped = this.inMessage ? '' : '\n';
    const text = skipped + this.input.toString('latin1', 0, LONGEST_HEADER);
    const [header, size] = /^\n#(#|[1-9]\d{0,9})\n/.exec(text) ?? [];
    if (header === undefined && /^\n(#(#|[1-9]\d{0,9})?)?$/.test(text)) return undefined;
    if (header === undefined || (size === '#' ? !this.inMessage : Number(size) > MAX_CHUNK_SIZE)) {
      throw new FramingError(
        'Expected a chunk header, "\\n#SIZE\\n": base 1.1 is in use, and a size counts bytes.',
      );
    }
    this.take(header.length - skipped.length);
    return size === '#' ? END_OF_MESSAGE : Number(size);
  }
}
