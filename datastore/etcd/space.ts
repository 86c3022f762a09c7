import type { Log } from '../log.js';
import { type Connection, isForbidden, reasonOf } from './connection.js';
import { compact, freeSpace } from './free-space.js';
import { mebibytes, readSettledUsage, readUsage, type Usage } from './usage.js';

/** What etcd's pages take beside the bytes in them. */
const PAGE_OVERHEAD = 1.1;
const FREE_EVERY_MS = 10_000;

const COMPACTION_ADVICE =
  'give that user the role "root", or run etcd with --auto-compaction-retention';

export const ETCD_FULL =
  'etcd is full (database space exceeded): run "yangway store free", or raise ' +
  "etcd's --quota-backend-bytes";

/** The write was not sent, so as not to set the alarm that stops every program's writes. */
export class NoRoomError extends Error {}

/** Keeps account of etcd's quota, and gets space back where it may. */
export class Space {
  private usage: Usage | undefined;
  private writtenSince = 0;
  private isForbidden = false;
  private freedAt = -Infinity;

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
      !usage || usage.used + (writtenSince + bytes) * PAGE_OVERHEAD <= usage.quota * share;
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

  /** After etcd has refused for want of space. Whether it is worth another try. */
  async free(): Promise<boolean> {
    // Without figures, an etcd that its keys fill would be defragmented again and again.
    if (!this.connection.settings.compacts || !this.usage) return false;
    if (performance.now() < this.freedAt + FREE_EVERY_MS) return false;
    try {
      const { isFreed } = await freeSpace(this.connection);
      if (isFreed) this.log.warn({}, 'etcd was full, and has been compacted and defragmented');
      return isFreed;
    } catch (error) {
      this.log.debug({ reason: reasonOf(error) }, 'no space could be freed in etcd');
      return false;
    } finally {
      this.freedAt = performance.now();
    }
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
