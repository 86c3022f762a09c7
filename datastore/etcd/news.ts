import type { Connection } from './connection.js';
import type { KeyRange } from './layout.js';

const POLL_MS = 500;
/** A watch on a member that is cut off stays silent, so each is replaced after a while. */
const WATCH_MS = 15_000;

/** Tells when keys may have changed. A watch makes that prompt, and a timer makes it certain. */
export class News {
  private isWatching = false;
  private isFresh = false;
  private wake: (() => void) | undefined;
  private cancel: (() => void) | undefined;

  constructor(
    private readonly connection: Connection,
    private readonly keys: KeyRange,
  ) {}

  async next(): Promise<void> {
    if (!this.isWatching) this.watch().catch(() => (this.isWatching = false));
    if (!this.isFresh) {
      let timer: NodeJS.Timeout | undefined;
      await new Promise<void>((resolve) => (timer = setTimeout((this.wake = resolve), POLL_MS)));
      clearTimeout(timer);
    }
    this.isFresh = false;
  }

  /** Until `next` is called again. */
  stop(): void {
    this.cancel?.();
  }

  private async watch(): Promise<void> {
    this.isWatching = true;
    const stream = await this.connection.call(
      (client, options) => client.watchClient.watch(options),
      WATCH_MS,
    );
    this.cancel = () => stream.cancel();
    stream.on('error', () => undefined).on('status', () => (this.isWatching = false));
    stream.on('data', ({ events }) => {
      if (events.length === 0) return;
      this.isFresh = true;
      this.wake?.();
    });
    stream.write({ create_request: this.keys });
  }
}
