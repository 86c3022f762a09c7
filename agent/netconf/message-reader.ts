import { isUtf8 } from 'node:buffer';
import { getHeapStatistics } from 'node:v8';
import { YangError } from '../../yang/error.js';
import { XmlReader } from '../../yang/xml/reader.js';
import type { XmlSink } from '../../yang/xml/sink.js';
import type { Limits } from '../serving/limits.js';

const BYTES_BETWEEN_HEAP_CHECKS = 2 ** 20;
/** The rest is for what is done with the message, and for the other clients. */
const USABLE_SHARE_OF_HEAP = 0.8;
/** V8 counts its young generation in the heap's limit, though nothing can stay there. */
const YOUNG_GENERATION_BYTES = 48 * 2 ** 20;

/** Parses one message as its bytes arrive. After it has thrown, it is of no use. */
export class MessageReader {
  private readonly xml: XmlReader;
  private bytes = 0;
  /** The start of a character whose rest has not come yet. */
  private unfinished: Buffer | undefined;

  constructor(
    sink: XmlSink,
    private readonly limits: Pick<Limits, 'message-bytes' | 'depth'>,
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
    if (this.bytes % BYTES_BETWEEN_HEAP_CHECKS >= length) return;
    // What a byte costs depends on the content, and several clients may be sending at once.
    const { used_heap_size: used, heap_size_limit: available } = getHeapStatistics();
    if (used > (available - YOUNG_GENERATION_BYTES) * USABLE_SHARE_OF_HEAP) {
      const message = 'The agent has too little memory left for this message.';
      throw new YangError({ tag: 'resource-denied', layer: 'rpc', message });
    }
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
