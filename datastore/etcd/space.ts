import type { Log } from '../log.js';
import { type Connection, isForbidden, reasonOf } from './connection.js';
import { compact, freeSpace, revisionOf } from './free-space.js';
import { mebibytes, readSettledUsage, readUsage, type Usage } from './usage.js';

/** What etcd's pages take beside the bytes in them. */
const PAGE_OVERHEAD = 1.1;
/** etcd copies a page of several large values to change one of them. */
const COPY_BYTES = 2 * 1024 * 1024;
const FREE_EVERY_MS = 10_000;
/** Shares of the quota: what the file may grow to, and how much of it is worth defragmenting. */
const FILE_SHARE = 0.97;
const HOLES_SHARE = 0.1;

const COMPACTION_ADVICE =
  'give that user the role "root", or run etcd with --auto-compaction-retention';

export const ETCD_FULL =
  'etcd is full (database space exceeded): run "yangway store free", or raise ' +
  "etcd's --quota-backend-bytes";

const costOf = (bytes: number, { quota }: Usage) =>
  bytes * PAGE_OVERHEAD + Math.min(COPY_BYTES, quota / 8);

/** The write was not sent, so as not to set the alarm that stops every program's writes. */
export class NoRoomError extends Error {}

/** Keeps account of etcd's quota, and gets space back where it may. */
export class Space {
  private usage: Usage | undefined;
  private writtenSince = 0;
  private isForbidden = false;
  private failedAt = -Infinity;
  /** The revision and the quota with which etcd was found to be full of keys. */
  private hopeless: string | undefined;

  constructor(
    private readonly connection: Connection,
    private readonly log: Log,
  ) {}

  get quota(): number | undefined {
    return this.usage?.quota;
  }

  async measure(read = readUsage): Promise<void> {
    const written = this.writtenSince;
    const usage = await read(this.connection);
    if (!usage) return;
    this.usage = usage;
    this.writtenSince = Math.max(0, this.writtenSince - written);
  }

  spend(bytes: number): void {
    this.writtenSince += bytes;
  }

  /** Whether etcd stays below that share of its quota. It is asked only if that looks doubtful. */
  async fits(bytes: number, share: number): Promise<boolean> {
    const looksSo = ({ usage, writtenSince } = this) =>
      !usage || usage.used + costOf(writtenSince + bytes, usage) <= usage.quota * share;
    if (!looksSo()) await this.measure(readSettledUsage);
    return looksSo();
  }

  /** Whether it was done. Revision 0 discards nothing, and so only tries the right. */
  async compact(before?: string): Promise<boolean> {
    if (!this.connection.settings.compacts) return false;
    try {
      await compact(this.connection, before);
      this.isForbidden = false;
    } catch (error) {
      if (!isForbidden(error)) throw error;
      if (!this.isForbidden) {
        this.log.warn(
          { advice: `${COMPACTION_ADVICE} and give --no-store-compaction` },
          "etcd does not let this agent's user compact, so it will grow until commits are refused",
        );
      }
      this.isForbidden = true;
    }
    return !this.isForbidden;
  }

  /** A large value needs free pages in a row, so the file may outgrow the quota with room in it. */
  async defragmentFor(bytes: number): Promise<void> {
    const isDue = ({ usage, writtenSince } = this) =>
      usage !== undefined &&
      usage.file + costOf(writtenSince + bytes, usage) > usage.quota * FILE_SHARE &&
      usage.file - usage.used > usage.quota * HOLES_SHARE;
    if (!isDue() || !this.mayFree) return;
    await this.measure(readSettledUsage);
    if (isDue()) await this.free();
  }

  private get mayFree(): boolean {
    const isAble = this.connection.settings.compacts && this.usage !== undefined;
    return isAble && performance.now() >= this.failedAt + FREE_EVERY_MS;
  }

  /** Whether a write that etcd has refused for want of space is worth another try. */
  async free(): Promise<boolean> {
    if (!this.mayFree) return false;
    try {
      await this.measure();
      if (this.hopeless !== (await this.situation())) {
        const { isFreed } = await freeSpace(this.connection);
        await this.measure();
        if (isFreed) {
          this.log.warn({}, 'etcd was short of space, and has been defragmented');
          return true;
        }
        this.hopeless = await this.situation();
      }
    } catch (error) {
      this.log.debug({ reason: reasonOf(error) }, 'no space could be freed in etcd');
    }
    this.failedAt = performance.now();
    return false;
  }

  private async situation(): Promise<string> {
    return `${await revisionOf(this.connection)} ${this.quota}`;
  }

  noRoom(): NoRoomError {
    const { used = 0, quota = 0 } = this.usage ?? {};
    const advice = this.isForbidden
      ? `It does not let this agent's user compact: ${COMPACTION_ADVICE}`
      : this.connection.settings.compacts
        ? 'Delete configuration, or raise its --quota-backend-bytes'
        : 'Compact it, or raise its --quota-backend-bytes';
    return new NoRoomError(
      `etcd holds ${mebibytes(used)} of its ${mebibytes(quota)}, and the rest is kept for deletes ` +
        `and snapshots, to avoid "database space exceeded". ${advice}`,
    );
  }
}
