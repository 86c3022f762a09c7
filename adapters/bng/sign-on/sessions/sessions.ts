import { messageOf } from '../../../../yang/error.js';
import type { Clock } from '../../../runtime/engine/clock.js';
import { Tally } from '../../tally.js';
import { type Kind, KINDS } from '../addresses/pool.js';
import type { Line } from '../line.js';
import type { RatePlan, TerminateCause } from '../model.js';
import type { Group } from '../planes/group.js';
import { hangUp } from '../ppp/unasked.js';
import type { Accounting } from '../radius/accounting.js';
import type { Announcer } from './announcer.js';
import { Gate } from './gate.js';
import type { Journal } from './journal.js';
import type { Leases } from './leases.js';
import type { Grant, Lease, SessionRecord } from './record.js';
import { Session } from './session.js';
import { type Caller, SessionTable } from './table.js';

/** For a host to take what it was offered, and for each step before that. */
const OFFER_MS = 30_000;
const HOLD_OFF_MS = 5000;
/** Beyond this, user planes or the ledger are behind. */
const MOST_BINDING = 1000;
/** Bounds the memory that hosts can take before they are up. */
const MOST_SIGNING_ON = 50_000;

export interface SessionsParts {
  readonly clock: Clock;
  readonly leases: Leases;
  readonly journal: Journal;
  readonly accounting: Accounting;
  readonly announcer: Announcer;
  readonly ratePlanOf: (name?: string) => RatePlan | undefined;
  /** How long last counters are waited for. */
  patienceMs(): number;
  /** Something of the session may be due sooner. */
  watch(session: Session): void;
}

/**
 * The life of sessions, whatever protocol they came by. A host is answered only when its user plane
 * forwards and the record is stored; an address is free only when no stored record has it.
 */
export class Sessions {
  readonly table = new SessionTable();
  readonly leases: Leases;
  readonly gate: Gate;
  /** The oldest first. */
  readonly signingOn = new Set<Session>();
  /** By group: those that are up. */
  readonly #served = new Tally();
  #binding = 0;

  constructor(private readonly parts: SessionsParts) {
    this.leases = parts.leases;
    this.gate = new Gate(parts.clock, () => this.#binding > MOST_BINDING);
  }

  countIn(group: string): number {
    return this.#served.of(group);
  }

  /** Undefined if it is over a limit. */
  open(group: Group, caller: Caller, line: Line): Session | undefined {
    const id = this.table.newId(this.parts.clock.date());
    const record: SessionRecord = { id, ...caller, line, grant: {}, leases: {}, readings: {} };
    const reason = this.#whyNot(group, record);
    if (reason) return void this.fail({ record, group }, reason);
    const [oldest] = this.signingOn.size < MOST_SIGNING_ON ? [] : this.signingOn;
    if (oldest) void this.end(oldest, 'lost-service');
    const session = this.#add(record, group);
    this.signingOn.add(session);
    this.keepOpen(session);
    return session;
  }

  restore(record: SessionRecord, group: Group): Session | undefined {
    if (record.end?.isFinal) return void this.#account(record);
    const session = this.#add(record, group);
    session.isInstalled = true;
    session.admission = Promise.resolve(true);
    for (const kind of KINDS) {
      const lease = record.leases[kind];
      const claim = lease && this.leases.book.restore(lease.prefix, record);
      if (claim) session.claims[kind] = claim;
      else session.dropLease(kind);
    }
    if (session.isOver) return void this.#close(session);
    this.#served.add(record.group, 1);
    this.#sendStart(session);
    this.parts.watch(session);
    return session;
  }

  /** Gives a host time for its next step. */
  keepOpen(session: Session): void {
    session.times.offerEnds = this.parts.clock.now() + OFFER_MS;
    this.parts.watch(session);
  }

  /** A host that was refused may try again after this. */
  holdOff(session: Session): void {
    session.times.offerEnds = this.parts.clock.now() + HOLD_OFF_MS;
    this.parts.watch(session);
  }

  hear(session: Session): void {
    session.times.heard = this.parts.clock.now();
  }

  fail({ record, group }: Pick<Session, 'record' | 'group'>, reason: string): void {
    group.lastFailure = `${record.username ?? record.mac}: ${reason}`;
    this.parts.announcer.failed(record, reason);
  }

  /** Holds an address for the host. Undefined, and told of, if there is none. */
  offer(session: Session, kind: Kind, wish?: string): Lease | undefined {
    if (session.isOver) return undefined;
    const lease = this.leases.choose(session, kind, wish);
    this.keepOpen(session);
    return typeof lease === 'string' ? void this.fail(session, lease) : lease;
  }

  /** In whole seconds, and not beyond the session's own end. */
  leaseTimeOf({ record, group }: Session): number {
    const now = this.parts.clock.now();
    const left =
      (record.grant.sessionTimeout ?? Infinity) - (now - (record.startedAt ?? now)) / 1000;
    return Math.min(group.config['lease-time'], Math.max(1, Math.ceil(left)));
  }

  /** Makes offers leases, or renews them. Only after true may the host be told so. */
  bind(session: Session, offers: SessionRecord['leases'], seconds?: number): Promise<boolean> {
    this.#binding++;
    return this.#bind(session, offers, seconds).finally(() => this.#binding--);
  }

  async #bind(
    session: Session,
    offers: SessionRecord['leases'],
    seconds?: number,
  ): Promise<boolean> {
    const { clock, journal, announcer, accounting } = this.parts;
    const { record } = session;
    if (session.isOver || journal.fault) return false;
    const expiresAt = seconds === undefined ? undefined : Math.ceil(clock.now()) + seconds * 1000;
    const kinds = KINDS.filter((kind) => offers[kind]);
    const added = kinds.filter((kind) => !record.leases[kind]);
    for (const kind of kinds) {
      record.leases[kind] = { ...(offers[kind] as Lease), expiresAt };
      this.leases.settle(session.claims[kind]);
    }
    if (!(await this.#install(session, added))) return false;
    const isNew = record.startedAt === undefined;
    const refusal = isNew && this.#whyFull(session.group);
    if (refusal) {
      this.fail(session, refusal);
      void this.end(session, 'nas-error');
      return false;
    }
    if (isNew) {
      record.startedAt = Math.floor(clock.now());
      record.accounted = accounting.covers(session.group.config);
      this.signingOn.delete(session);
      this.#served.add(record.group, 1);
      announcer.up(record);
    }
    this.hear(session);
    this.parts.watch(session);
    const saved = journal.save(record);
    if (isNew) this.#sendStart(session, saved);
    await saved;
    // So that the servers learn of the new address.
    if (added.length > 0 && !isNew) void this.update(session);
    return !session.isOver;
  }

  /** What cannot be added is taken off again, so that it does not spoil what the session has. */
  async #install(session: Session, added: readonly Kind[]): Promise<boolean> {
    const { record, group } = session;
    session.isInstalled = true;
    try {
      await group.install(session);
      return !session.isOver;
    } catch (error) {
      this.fail(session, messageOf(error));
      if (session.isOver) return false;
      for (const kind of added) session.dropLease(kind);
      if (record.startedAt === undefined && Object.keys(record.leases).length === 0)
        void this.end(session, 'nas-error');
      else if (added.length > 0) group.install(session).catch(() => undefined);
      return false;
    }
  }

  /** Gives up one lease or offer. An IPoE session ends with its last lease. */
  async release(session: Session, kind: Kind, cause: TerminateCause, { isDeclined = false } = {}) {
    const { record, claims } = session;
    const [claim, lease] = [claims[kind], record.leases[kind]];
    if (!claim || session.isOver) return;
    const isLast = lease && record.access === 'ipoe' && Object.keys(record.leases).length === 1;
    session.dropClaim(kind);
    this.leases.settle(claim);
    if (isLast) {
      await this.end(session, cause);
    } else if (lease) {
      session.dropLease(kind);
      await session.group.install(session).catch(() => undefined);
      if (record.startedAt !== undefined && !record.end?.isFinal)
        await this.parts.journal.save(record);
    }
    this.leases.free(claim, { isDeclined });
  }

  /** RFC 3576 2.2: all of the change is made, or none. Throws if it cannot be. */
  async change(session: Session, grant: Grant): Promise<void> {
    const { record, group } = session;
    const { journal } = this.parts;
    if (journal.fault) throw new Error(journal.fault);
    const before = record.grant;
    record.grant = grant;
    try {
      await group.install(session);
    } catch (error) {
      record.grant = before;
      if (!session.isOver) group.install(session).catch(() => undefined);
      throw error;
    }
    if (session.isOver) throw new Error('The session has ended.');
    this.parts.watch(session);
    await journal.save(record);
  }

  /** Stores the counters, so that no later leader reports less, and sends an Interim-Update. */
  async update(session: Session): Promise<void> {
    const { record, group } = session;
    if (!record.accounted) return;
    await Promise.all([session.starting, group.read(session)]);
    if (!session.isOver) await this.parts.journal.save(record);
    await this.parts.accounting.interim(record);
  }

  /** Resolves when nothing is forwarded for it any more, and its addresses are free. */
  async end(session: Session, cause: TerminateCause): Promise<void> {
    const { record } = session;
    if (session.isOver) return;
    record.end = { cause, at: Math.floor(this.parts.clock.now()) };
    this.table.retire(session);
    session.timer?.cancel();
    hangUp(session);
    if (!this.signingOn.delete(session)) {
      this.#served.add(record.group, -1);
      void this.parts.journal.save(record);
    }
    await this.#close(session);
  }

  /** Resolves once that is stored, which does not wait for a user plane that is away. */
  async clear(sessions: readonly Session[]): Promise<void> {
    const { journal } = this.parts;
    if (journal.fault) throw new Error(journal.fault);
    const ends = sessions.map((session) => {
      const ended = this.end(session, 'admin-reset');
      const isPrompt = session.group.members.every(({ plane }) => plane.isResponsive);
      return isPrompt ? ended : journal.save(session.record);
    });
    await Promise.all(ends);
  }

  async #close(session: Session): Promise<void> {
    const { record, group } = session;
    const { journal, announcer } = this.parts;
    const hasStarted = record.startedAt !== undefined;
    if (session.isInstalled) await group.close(session, this.parts.patienceMs());
    if (hasStarted && record.end) {
      record.end = { ...record.end, isFinal: true };
      await (record.accounted ? journal.save(record) : journal.remove(record));
      announcer.down(record);
    }
    for (const claim of Object.values(session.claims)) this.leases.free(claim);
    this.table.delete(session);
    group.forget(session);
    if (record.accounted) void this.#account(record, session.starting);
  }

  /** The record stays stored until a server has the Stop. */
  async #account(record: SessionRecord, starting?: Promise<void>): Promise<void> {
    await this.parts.accounting.stop(record, starting);
    await this.parts.journal.remove(record);
  }

  /** Only of a stored session, so that no Start is left without its Stop. */
  #sendStart(session: Session, saved?: Promise<void>): void {
    const { record } = session;
    if (!record.accounted || record.isStartAcknowledged) return;
    session.starting = (async () => {
      await saved;
      await this.parts.accounting.start(record);
      session.starting = undefined;
      if (!session.isOver) void this.parts.journal.save(record);
    })();
  }

  #add(record: SessionRecord, group: Group): Session {
    const session = new Session(record, group, this.parts.ratePlanOf);
    this.table.add(session);
    group.residents.add(session);
    return session;
  }

  #whyNot(group: Group, record: SessionRecord): string | undefined {
    const { 'sessions-per-line': most = Infinity } = group.config.limits;
    if (this.table.countOnLine(record) >= most) return `The line has its ${most} sessions.`;
    return this.#whyFull(group) ?? this.parts.journal.shortage;
  }

  #whyFull({ name, config }: Group): string | undefined {
    const { sessions: most = Infinity } = config.limits;
    return this.#served.of(name) >= most ? `The group has its ${most} sessions.` : undefined;
  }
}
