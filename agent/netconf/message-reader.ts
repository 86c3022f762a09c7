import { isUtf8 } from 'node:buffer';
import { YangError } from '../../yang/error.js';
import { XmlReader } from '../../yang/xml/reader.js';
import type { XmlSink } from '../../yang/xml/sink.js';
import type { Limits } from '../serving/limits.js';

/** Parses one message as its bytes arrive. After it has thrown, it is of no use. */
export class MessageReader {
  private readonly xml: XmlReader;
  private bytes = 0;
  /** The start of a character whose rest has not come yet. */
  private unfinished: Buffer | undefined;

  constructor(
    sink: XmlSink,
    private readonly limits: Pick<Limits, 'message-bytes' | 'depth'>,
    /** Is told the length of each piece, and of the message so far, and refuses by throwing. */
    private readonly admit: (length: number, total: number) => void,
  ) {
    this.xml = new XmlReader(sink, { maxDepth: limits.depth });
  }

  write(piece: Buffer): void {
    this.count(piece.length);
    const bytes = this.unfinished ? Buffer.concat([this.unfinished, piece]) : piece;
    const length = lengthOfWholeCharacters(bytes);
    this.unfinished = length < bytes.length ? bytes.subarray(length) : undefined;
    const whole = this.unfinished ? bytes.subarray(0, length) : bytes;
    if (!isUtf8(whole)) throw notUtf8();
    this.xml.write(whole.toString());
  }

  end(): void {
    if (this.unfinished) throw notUtf8();
    this.xml.end();
  }

  private count(length: number): void {
    const limit = this.limits['message-bytes'];
    this.bytes += length;
    if (this.bytes > limit) {
      const message = `The message is longer than ${limit} bytes, the limit "message-bytes".`;
      throw new YangError({ tag: 'too-big', layer: 'rpc', message });
    }
    this.admit(length, this.bytes);
  }
}

/** RFC 6241 3. */
const notUtf8 = () =>
  new YangError({ tag: 'malformed-message', layer: 'rpc', message: 'The message is not UTF-8.' });

function lengthOfWholeCharacters(bytes: Buffer): number {
  for (let back = 1; back <= 3; back++) {
    // A character's first byte has as many leading ones as it has bytes; the others have one.
    const ones = Math.clz32(~((bytes[bytes.length - back] ?? 0) << 24));
    if (ones !== 1) return ones > back ? bytes.length - back : bytes.length;
  }
  return bytes.length;
}
