import type { Clock } from '../../../runtime/engine/clock.js';
import { KINDS } from '../addresses/pool.js';
import { advertise, advertisementIntervalOf, probe } from '../ipoe/neighbours.js';
import { echo } from '../ppp/unasked.js';
import { totalsOf } from './record.js';
import { firstExpiryOf } from './report.js';
import type { Session } from './session.js';
import type { Sessions } from './sessions.js';

/** Traffic is looked for this often within an idle timeout. */
const CHECKS_PER_IDLE_TIMEOUT = 4;

/** All that falls due for sessions: ends of leases, probes, interim updates and advertisements. */
export class Supervisor {
  /** In seconds, for every session. */
  interimInterval: number | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly sessions: () => Sessions,
  ) {}

  /** Sets the session's one timer. An interval that has become shorter counts at once. */
  watch(session: Session): void {
    if (session.isOver) return;
    const { times, record } = session;
    const now = this.clock.now();
    if (record.startedAt !== undefined) {
      // Sessions that were restored together are not all looked at together.
      const spread = times.check === Infinity && record.startedAt < now - 1000 ? Math.random() : 1;
      const within = (time: number, seconds: number) =>
        Math.min(time, now + seconds * 1000 * spread);
      if (times.traffic < 0) times.traffic = now;
      times.check = within(times.check, this.#checkIntervalOf(session));
      times.interim = within(times.interim, this.#interimIntervalOf(session));
      if (record.linkLocal)
        times.advertisement = within(times.advertisement, advertisementIntervalOf(session));
    }
    const { offerEnds, check, interim, advertisement } = times;
    session.timer ??= this.clock.timer(() => this.#attend(session));
    session.timer.setAt(
      Math.min(offerEnds, check, interim, advertisement, firstExpiryOf(record), endOf(session)),
    );
  }

  #attend(session: Session): void {
    const sessions = this.sessions();
    const { times, record } = session;
    const now = this.clock.now();
    if (endOf(session) <= now) return void sessions.end(session, 'session-timeout');
    const isOfferOver = times.offerEnds <= now;
    if (isOfferOver && record.startedAt === undefined)
      return void sessions.end(session, 'lost-service');
    if (isOfferOver) times.offerEnds = Infinity;
    for (const kind of KINDS) {
      const lease = record.leases[kind];
      if (lease ? (lease.expiresAt ?? Infinity) <= now : isOfferOver) {
        void sessions.release(session, kind, 'lost-service');
      }
    }
    if (session.isOver) return;
    if (times.check <= now) {
      times.check = now + this.#checkIntervalOf(session) * 1000;
      void this.#check(session);
    }
    if (times.interim <= now) {
      times.interim = now + this.#interimIntervalOf(session) * 1000;
      void sessions.update(session);
    }
    if (times.advertisement <= now) {
      times.advertisement = now + advertisementIntervalOf(session) * 1000;
      advertise(session, sessions.leases);
    }
    this.watch(session);
  }

  /** A host is blamed for silence only while a user plane would have passed on its word. */
  async #check(session: Session): Promise<void> {
    const { times, record, group } = session;
    const isServed = await group.read(session);
    const now = this.clock.now();
    const [packets] = totalsOf(record);
    if (!isServed || packets !== session.ingressPackets) times.heard = times.traffic = now;
    session.ingressPackets = packets;
    if (session.isOver) return;
    if (now - times.traffic >= (record.grant.idleTimeout ?? Infinity) * 1000) {
      return this.sessions().end(session, 'idle-timeout');
    }

    const { interval, attempts } = group.config.probing;
    if (times.heard >= times.probed) session.unansweredProbes = 0;
    // Checks come an interval apart, but their readings take a varying time.
    const isDue = now - Math.max(times.heard, times.probed) >= interval * 900;
    if (!isDue || attempts === 0 || session.isRelayed) return;
    if (session.unansweredProbes++ >= attempts) return this.sessions().end(session, 'lost-carrier');
    times.probed = now;
    if (record.pppoe) echo(session);
    else probe(session);
  }

  #checkIntervalOf({ record, group }: Session): number {
    const { idleTimeout = Infinity } = record.grant;
    return Math.min(group.config.probing.interval, idleTimeout / CHECKS_PER_IDLE_TIMEOUT);
  }

  #interimIntervalOf({ record }: Session): number {
    return (record.accounted && (this.interimInterval ?? record.grant.interimInterval)) ?? Infinity;
  }
}

const endOf = ({ record }: Session) =>
  (record.startedAt ?? Infinity) + (record.grant.sessionTimeout ?? Infinity) * 1000;
