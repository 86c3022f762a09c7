import { setTimeout as sleep } from 'node:timers/promises';
import { type EntryKey, keyOfValue } from '../../../yang/data/entry-key.js';
import { compareKeys } from '../../../yang/data/sorted-map.js';
import { messageOf } from '../../../yang/error.js';
import type { XmlElement } from '../../../yang/xml/element.js';
import { escapeText } from '../../../yang/xml/escape.js';
import { within } from '../../../client/within.js';
import type { QuerySize, Selection } from './channel.js';
import type { ForwardingState, PortState } from './model.js';
import { forEachEntry, type Layout, membersOf } from './rows.js';

/** Below the default of the limit `state-seconds`, which would fail the whole read. */
const PATIENCE_MS = 8000;
/** The rest of that limit, for which a subscriber waits on the whole table before it asks alone. */
const TABLE_WAIT_MS = 1000;
/** About what one query costs, in users of a whole table. */
const USERS_PER_QUERY = 40;
const LEAST_SINGLE_QUERIES = 4;
/** A longer pause between two users ends a scan. */
const SCAN_GAP_MS = 500;

export const FORWARDING = {
  status: null,
  reason: null,
  statistics: [
    {
      type: null,
      'ingress-packets': null,
      'ingress-bytes': null,
      'egress-packets': null,
      'egress-bytes': null,
    },
  ],
} as const satisfies Layout;
const PORT_TEXTS = {
  name: null,
  type: null,
  'link-type': null,
  'mac-address': null,
  'phy-state': null,
};
const PORT_NUMBERS = { 'if-index': null, mtu: null };
const WANTED = '<status/><reason/><statistics/>';

type Query = (selection: Selection, size: QuerySize) => Promise<string>;
type Users = Map<string, ForwardingState>;

interface Scan {
  last: EntryKey;
  count: number;
  /** It never fails. */
  fetching?: Promise<unknown>;
  table?: Users;
}

/**
 * Asks a user plane for its state when that is read. A read of many subscribers asks for one after
 * another in the order of their ids; once such a scan has cost as much as the whole table would, that
 * is fetched, and the scan goes on from the copy when it has come.
 */
export class Collector {
  #lastPorts: PortState[] = [];
  #scan: Scan | undefined;
  #scanEnd: NodeJS.Timeout | undefined;

  constructor(
    private readonly query: Query,
    private readonly userCount: () => number,
  ) {}

  /** As last collected, if the user plane does not answer. */
  async ports(): Promise<PortState[]> {
    try {
      const ports: PortState[] = [];
      await forEachEntry(await patiently(this.query('<port/>', 'list')), (port) =>
        ports.push(portOf(port)),
      );
      return (this.#lastPorts = ports);
    } catch {
      return this.#lastPorts;
    }
  }

  async forwarding(id: string): Promise<ForwardingState> {
    clearTimeout(this.#scanEnd);
    const key = keyOfValue(id);
    if (!this.#scan || compareKeys(this.#scan.last, key) >= 0) this.#scan = { last: key, count: 0 };
    const scan = this.#scan;
    scan.last = key;
    const isLong =
      ++scan.count > Math.max(LEAST_SINGLE_QUERIES, this.userCount() / USERS_PER_QUERY);
    if (isLong && !scan.table) {
      // If it fails, the single queries go on.
      scan.fetching ??= this.#users().then(
        (table) => (scan.table = table),
        () => undefined,
      );
      await Promise.race([scan.fetching, sleep(TABLE_WAIT_MS, undefined, { ref: false })]);
    }
    try {
      const users = scan.table?.has(id) ? scan.table : await patiently(this.#users(id));
      return (
        users.get(id) ?? { status: 'not-forwarding', reason: 'The user plane does not have it.' }
      );
    } catch (error) {
      return { reason: messageOf(error) };
    } finally {
      clearTimeout(this.#scanEnd);
      this.#scanEnd = setTimeout(() => (this.#scan = undefined), SCAN_GAP_MS).unref();
    }
  }

  /** One, or all. */
  async #users(id?: string): Promise<Users> {
    const users: Users = new Map();
    const subtree = `<user><id>${escapeText(id ?? '')}</id>${WANTED}</user>`;
    // RFC 6241 6.2.5: a subtree filter ignores the white space around a value.
    const selection =
      id === id?.trim() ? subtree : { xpath: `up:user[up:id=${literalOf(id ?? '')}]` };
    await forEachEntry(await this.query(selection, id === undefined ? 'list' : 'entry'), (user) =>
      users.set(membersOf({ id: null }, user).id as string, membersOf(FORWARDING, user)),
    );
    return users;
  }
}

const literalOf = (text: string) => `concat('${text.replaceAll("'", `', "'", '`)}', '')`;

const patiently = <T>(answer: Promise<T>) =>
  within(answer, 'The user plane did not answer', PATIENCE_MS);

function portOf(element: XmlElement): PortState {
  const port = membersOf(PORT_TEXTS, element);
  for (const [name, text] of Object.entries(membersOf(PORT_NUMBERS, element)))
    port[name] = Number(text);
  return port as unknown as PortState;
}
