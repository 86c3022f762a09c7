import { NetconfError } from './errors.js';
import type { Notification } from './types.js';

const MOST_UNREAD = 100_000;

/** Holds notifications for one reader. Reading never holds up the session's replies. */
export class NotificationQueue implements AsyncIterableIterator<Notification> {
  private unread: Notification[] = [];
  private isEnded = false;
  private cause: Error | undefined;
  private wake: (() => void) | undefined;
  private readonly reader = this.read();

  constructor(private readonly onEnd: () => void) {}

  push(notification: Notification): void {
    if (this.unread.length < MOST_UNREAD) this.unread.push(notification);
    else this.end(new NetconfError('too-big', `${MOST_UNREAD} notifications were left unread.`));
    this.wake?.();
  }

  end(cause?: Error): void {
    this.isEnded = true;
    this.cause ??= cause;
    this.onEnd();
    this.wake?.();
  }

  next(): Promise<IteratorResult<Notification>> {
    return this.reader.next();
  }

  return(): Promise<IteratorResult<Notification>> {
    this.end();
    return this.reader.return();
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  private async *read(): AsyncGenerator<Notification, void> {
    while (this.unread.length > 0 || !this.isEnded) {
      if (this.unread.length === 0) await new Promise<void>((wake) => (this.wake = wake));
      const batch = this.unread;
      this.unread = [];
      yield* batch;
    }
    if (this.cause) throw this.cause;
  }
}
