import { frame, type Framing } from '../../client/framing.js';
import { Turns } from '../../datastore/pacing/turns.js';
import { LOOKS_AT_REPLY } from '../serving/stalls.js';
import { pace } from './pace.js';
import type { Link } from './transport/link.js';

/** In characters. A shorter message goes out in one write. */
const CHUNK_SIZE = 32 * 1024;
/** A client is seen to read only when a write ends, so none may be long. */
const LONGEST_WRITE = 256 * 1024;

export interface Patience {
  readonly millisecondsBetweenLooks: number;
  /** The client has made no room for as many looks as the message allows. */
  readonly onStall: () => void;
}

/** Writes replies and notifications, one whole message after another, as the link has room. */
export class Outbox {
  framing: Framing = 'end-of-message';
  private readonly turns = new Turns();
  private isClosed = false;
  private stopWaiting: (() => void) | undefined;

  constructor(
    private readonly link: Link,
    private readonly patience: Patience,
  ) {}

  /**
   * Resolves once the message is written and there is room for more. If `pieces` throws, so does
   * this: either nothing of the message was written, or the link is aborted.
   */
  send(pieces: Iterable<string>, looks = LOOKS_AT_REPLY): Promise<void> {
    return this.turns.take(() => this.write(pieces, looks));
  }

  /** Drops all that is not yet written. */
  close(): void {
    this.isClosed = true;
    this.stopWaiting?.();
  }

  private async write(pieces: Iterable<string>, looks: number): Promise<void> {
    let text = '';
    let hasBegun = false;
    try {
      for (const piece of pieces) {
        if (this.isClosed) return;
        text += piece;
        while (text.length >= CHUNK_SIZE && !this.isClosed) {
          hasBegun = true;
          // A surrogate pair stays together.
          const length =
            LONGEST_WRITE + Number((text.codePointAt(LONGEST_WRITE - 1) ?? 0) > 0xffff);
          await this.put(frame(this.framing, text.slice(0, length), false), looks);
          text = text.slice(length);
          await pace();
        }
      }
    } catch (error) {
      if (hasBegun) {
        this.close();
        this.link.abort('A message could not be completed.');
      }
      throw error;
    }
    if (!this.isClosed) await this.put(frame(this.framing, text, true), looks);
  }

  private put(text: string, looks: number): Promise<void> | undefined {
    const room = this.link.write(text);
    if (!room) return undefined;
    const { millisecondsBetweenLooks, onStall } = this.patience;
    const timer = setInterval(() => --looks === 0 && onStall(), millisecondsBetweenLooks);
    return new Promise<void>((resolve) => {
      this.stopWaiting = resolve;
      void room.then(resolve);
    }).finally(() => clearInterval(timer));
  }
}
