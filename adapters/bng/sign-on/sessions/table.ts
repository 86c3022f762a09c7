import { randomInt } from 'node:crypto';
import { Tally } from '../../tally.js';
import { overlap, rangeOf } from '../addresses/ranges.js';
import type { Criteria } from '../model.js';
import { lineNameOf, type SessionRecord } from './record.js';
import type { Session } from './session.js';

/** A host has at most one session of each access type. */
export type Caller = Pick<SessionRecord, 'group' | 'access' | 'host' | 'mac'>;

/** Group names are free text, so that comes last. */
export const keyOf = ({ group, access, host, mac }: Caller): string =>
  `${mac} ${host.mac === mac ? '' : host.mac} ${access} ${host.tags[0]?.id} ${host.tags[1]?.id} ${group}`;

/** Undefined where nothing tells one line from another. */
function lineKeyOf(record: Caller & Pick<SessionRecord, 'line'>): string | undefined {
  const { circuitId = '' } = record.line;
  return circuitId || record.host.tags.length > 0
    ? `${lineNameOf(record)}\0${circuitId}`
    : undefined;
}

/** The sessions, by all that they are looked for by. */
export class SessionTable {
  readonly #byId = new Map<string, Session>();
  /** Without those that have ended. */
  readonly #byCaller = new Map<string, Session>();
  readonly #lines = new Tally();
  #serial = randomInt(2 ** 32);

  /** The second, and a count that starts anywhere: no earlier leader has given the same. */
  newId(date: number): string {
    const hex = (number: number) => (number >>> 0).toString(16).padStart(8, '0');
    return hex(date / 1000) + hex(this.#serial++);
  }

  get size(): number {
    return this.#byId.size;
  }

  all(): Iterable<Session> {
    return this.#byId.values();
  }

  get(id: string): Session | undefined {
    return this.#byId.get(id);
  }

  of(caller: Caller): Session | undefined {
    return this.#byCaller.get(keyOf(caller));
  }

  countOnLine(record: Caller & Pick<SessionRecord, 'line'>): number {
    return this.#lines.of(lineKeyOf(record) ?? '');
  }

  add(session: Session): void {
    this.#byId.set(session.id, session);
    if (session.isOver) return;
    this.#byCaller.set(keyOf(session.record), session);
    this.#count(session, 1);
  }

  setLine(session: Session, line: SessionRecord['line']): void {
    this.#count(session, -1);
    session.record.line = line;
    this.#count(session, 1);
  }

  /** Its host may sign on again. */
  retire(session: Session): void {
    if (this.of(session.record) === session) this.#byCaller.delete(keyOf(session.record));
    this.#count(session, -1);
  }

  delete({ id }: Session): void {
    this.#byId.delete(id);
  }

  /** Of those that have had service. */
  find(criteria: Criteria): Session[] {
    const { id, address, 'mac-address': mac } = criteria;
    const range = address === undefined ? undefined : rangeOf(address);
    const tests: [wanted: unknown, actual: (record: SessionRecord) => unknown][] = [
      [criteria.group, (record) => record.group],
      [criteria['access-type'], (record) => record.access],
      [criteria.username, (record) => record.username],
      [mac?.toLowerCase(), (record) => record.mac],
      [criteria['outer-vlan-id'], (record) => record.host.tags[0]?.id],
      [criteria['inner-vlan-id'], (record) => record.host.tags[1]?.id],
      [criteria['circuit-id'], (record) => record.line.circuitId],
      [criteria['remote-id'], (record) => record.line.remoteId],
    ];
    const given = tests.filter(([wanted]) => wanted !== undefined);
    const candidates = id === undefined ? [...this.all()] : [this.get(id) ?? []].flat();
    return candidates.filter(
      ({ record, claims }) =>
        record.startedAt !== undefined &&
        given.every(([wanted, actual]) => actual(record) === wanted) &&
        (!range || Object.values(claims).some((claim) => overlap(claim, range))),
    );
  }

  #count({ record }: Session, step: 1 | -1): void {
    const line = lineKeyOf(record);
    if (line !== undefined) this.#lines.add(line, step);
  }
}
