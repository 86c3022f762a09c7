// Elections for an etcd that is full. It then takes no put and grants no lease, but it still deletes
// keys and renews leases. So each ordinary election leaves a key for each of the next terms, which
// is won by deleting it, and one lease that never runs out, whose renewals are the winner's pulse.
import { createHash } from 'node:crypto';
import type { ICompare, IRequestOp } from 'etcd3';
import { type Connection, reasonOf } from './connection.js';
import { exists, holds, isAbsent, type Layout, put, remove } from './layout.js';
import type { Replica } from './replica.js';

/** Well within etcd's default of 128 operations in a transaction. */
const SPARES = 50;
const CENTURY_SECONDS = 100 * 365 * 86_400;

export class SpareTerms {
  /** Every agent derives the same. */
  readonly lease: string;

  constructor(
    private readonly connection: Connection,
    private readonly layout: Layout,
    private readonly replica: Replica,
  ) {
    const digest = createHash('sha256').update(connection.settings.prefix).digest();
    this.lease = String(digest.readBigUInt64BE() >> 1n);
  }

  /** What the ordinary election of `term` must do for the spares after it. */
  async provide(term: number): Promise<IRequestOp[]> {
    const request = { ID: this.lease, TTL: CENTURY_SECONDS };
    await this.connection
      .call((client, options) => client.leaseClient.leaseGrant(request, options))
      .catch((error: unknown) => {
        if (!reasonOf(error).includes('lease already exists')) throw error;
      });
    const terms = Array.from({ length: SPARES }, (_, at) => term + 1 + at);
    return [
      remove(this.layout.range('spare', 0, term)),
      ...terms.map((each) => put(this.layout.key('spare', each), each)),
    ];
  }

  /** Whether the latest term was a spare, and its leader has given a sign within `seconds`. */
  async isLed(seconds: number): Promise<boolean> {
    if (this.replica.term === this.replica.storedTerm) return false;
    const { TTL, grantedTTL } = await this.connection.call((client, options) =>
      client.leaseClient.leaseTimeToLive({ ID: this.lease }, options),
    );
    // etcd rounds the time that is left down.
    return Number(TTL) > 0 && Number(grantedTTL) - Number(TTL) < seconds + 1;
  }

  /** That nobody has taken a spare since the replica caught up, or this agent took its own. */
  isUntouched(): ICompare[] {
    const { layout, replica } = this;
    return replica.firstSpare === undefined
      ? []
      : [exists(layout.key('spare', replica.firstSpare))];
  }

  /** A store that only older releases have led has none. The last is never taken. */
  areLeft(term: number): Promise<boolean> {
    return this.connection.isSo([exists(this.layout.key('spare', term + 1))]);
  }

  /** The lease must be renewed first, so that whoever sees the key gone also sees the pulse. */
  async take(term: number): Promise<boolean> {
    const { succeeded } = await this.connection.txn({
      compare: [exists(this.layout.key('spare', term)), ...this.isUnchallenged(term)],
      success: [remove(this.layout.range('spare', 0, term))],
    });
    if (succeeded) this.replica.firstSpare = term + 1;
    return succeeded;
  }

  isHeld(term: number): Promise<boolean> {
    return this.connection.isSo(this.isUnchallenged(term));
  }

  private isUnchallenged(term: number): [ICompare, ...ICompare[]] {
    const { layout, replica } = this;
    return [
      exists(layout.key('spare', term + 1)),
      isAbsent(layout.leader),
      holds(layout.term, replica.storedTerm),
    ];
  }
}
