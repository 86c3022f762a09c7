import * as fs from 'node:fs';
import { codeOf } from '../../datastore/store/disk-fault.js';

const MOST_WAITING_BYTES = 1024 * 1024;
const RETRY_MS = 50;
/** How long an ending process waits for a reader that is slow. */
const LAST_CHANCE_MS = 500;

/** Writes whole lines to standard output or error, and never waits for whatever reads them. */
export class LineWriter {
  /** All the lines that were ever dropped. */
  lost = 0;
  private readonly target: number;
  private readonly waiting: Buffer[] = [];
  private waitingBytes = 0;
  /** How much of the first line that waits is written. */
  private offset = 0;
  private dropped = 0;
  private retry: NodeJS.Timeout | undefined;

  /** `noteOfLoss` gives the line that stands in for those that were dropped. */
  constructor(
    private readonly fd: 1 | 2,
    private readonly noteOfLoss: (lines: number) => string = () => '',
  ) {
    this.target = withoutBlocking(fd);
    process.on('exit', () => this.finish());
  }

  write(line: string): void {
    // Once one is dropped so are the next, until the note has its place in the order.
    if (this.dropped > 0 || this.waitingBytes >= MOST_WAITING_BYTES) {
      this.dropped++;
      this.lost++;
    } else {
      this.enqueue(line);
    }
    if (!this.retry) this.flush();
  }

  private enqueue(line: string): void {
    const bytes = Buffer.from(line);
    this.waiting.push(bytes);
    this.waitingBytes += bytes.length;
  }

  private flush(): void {
    clearTimeout(this.retry);
    this.retry = undefined;
    try {
      for (let line; (line = this.waiting[0]);) {
        while (this.offset < line.length) {
          this.offset += fs.writeSync(this.target, line, this.offset);
        }
        this.offset = 0;
        this.waiting.shift();
        this.waitingBytes -= line.length;
        if (this.dropped > 0 && this.waitingBytes <= MOST_WAITING_BYTES / 2) {
          this.enqueue(this.noteOfLoss(this.dropped));
          this.dropped = 0;
        }
      }
    } catch (error) {
      if (this.offset > 0 && codeOf(error) !== 'EAGAIN') this.takeBack();
      this.retry = setTimeout(() => this.flush(), RETRY_MS).unref();
    }
  }

  /** A file on a full disk must not end in half a line. Spaces do no harm before the next. */
  private takeBack(): void {
    let file: number | undefined;
    try {
      const stats = fs.fstatSync(this.fd);
      if (!stats.isFile() || stats.size < this.offset) return;
      file = fs.openSync(`/proc/self/fd/${this.fd}`, 'r+');
      fs.writeSync(file, ' '.repeat(this.offset), stats.size - this.offset);
      this.offset = 0;
    } catch {
      // The line is then continued where it broke off.
    } finally {
      if (file !== undefined) fs.closeSync(file);
    }
  }

  private finish(): void {
    const pause = new Int32Array(new SharedArrayBuffer(4));
    const deadline = performance.now() + LAST_CHANCE_MS;
    for (this.flush(); this.retry && performance.now() < deadline; this.flush()) {
      Atomics.wait(pause, 0, 0, 5);
    }
  }
}

/** A descriptor of our own where it can be had, since others share the mode of the inherited one. */
function withoutBlocking(fd: 1 | 2): number {
  // After a plain stat of a pipe, Node 20 stops following symbolic links to packages, and one that
  // is imported next through such a link, as with pnpm, has no exports.
  if (fs.fstatSync(fd, { bigint: true }).isFile()) return fd;
  const { O_WRONLY, O_NONBLOCK, O_NOCTTY } = fs.constants;
  try {
    return fs.openSync(`/proc/self/fd/${fd}`, O_WRONLY | O_NONBLOCK | O_NOCTTY);
  } catch {
    // Node's stream takes a pipe or a socket out of blocking mode, and a terminal when told to.
    const stream = fd === 1 ? process.stdout : process.stderr;
    const { _handle: handle } = stream as { _handle?: { setBlocking?(on: boolean): void } };
    handle?.setBlocking?.(false);
    return fd;
  }
}
