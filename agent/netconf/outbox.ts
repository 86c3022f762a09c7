import { frame, type Framing } from '../../client/framing.js';
import { Turns } from '../../datastore/pacing/turns.js';
import { pace } from './pace.js';
import type { Link } from './transport/link.js';

/** In characters. A shorter message goes out in one write. */
const CHUNK_SIZE = 32 * 1024;

/** Writes replies and notifications, one whole message after another, as the link has room. */
export class Outbox {
  framing: Framing = 'end-of-message';
  private readonly turns = new Turns();
  private isClosed = false;

  constructor(private readonly link: Link) {}

  /**
   * Resolves once the message is written and there is room for more. If `pieces` throws, so does
   * this: either nothing of the message was written, or the link is aborted.
   */
  send(pieces: Iterable<string>): Promise<void> {
    return this.turns.take(() => this.write(pieces));
  }

  /** Drops all that is not yet written. */
  close(): void {
    this.isClosed = true;
  }

  private async write(pieces: Iterable<string>): Promise<void> {
    let text = '';
    let hasBegun = false;
    try {
      for (const piece of pieces) {
        if (this.isClosed) return;
        text += piece;
        if (text.length >= CHUNK_SIZE) {
          hasBegun = true;
          await this.link.write(frame(this.framing, text, false));
          text = '';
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
    if (!this.isClosed) await this.link.write(frame(this.framing, text, true));
  }
}
