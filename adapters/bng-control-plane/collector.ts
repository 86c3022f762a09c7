import { messageOf } from '../../yang/error.js';
import type { XmlElement } from '../../yang/xml/element.js';
import { escapeText } from '../../yang/xml/escape.js';
import { within } from '../netconf-client/within.js';
import type { ForwardingState, PortState } from './model.js';
import { forEachEntry, type Layout, membersOf } from './rows.js';

/** Below the default of the limit `state-seconds`, which would fail the whole read. */
const PATIENCE_MS = 8000;
/** About what one query costs, in users of a whole table. */
const USERS_PER_QUERY = 20;
const LEAST_SINGLE_QUERIES = 4;
/** A longer pause between two users ends a scan. */
const SCAN_GAP_MS = 500;

const FORWARDING = {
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

type Query = (subtree: string) => Promise<string>;
type Users = Map<string, ForwardingState>;

/**
 * Asks a user plane for its state when that is read. A read of many subscribers asks for one after
 * another in the order of their ids; once such a scan has cost as much as the whole table would, it
 * goes on from a copy of the table.
 */
export class Collector {
  private lastPorts: PortState[] = [];
  private scan: { lastId: string; count: number; table?: Promise<Users> } | undefined;
  private scanEnd: NodeJS.Timeout | undefined;

  constructor(
    private readonly query: Query,
    private readonly userCount: () => number,
  ) {}

  /** As last collected, if the user plane does not answer. */
  async ports(): Promise<PortState[]> {
    try {
      const ports: PortState[] = [];
      await forEachEntry(await patiently(this.query('<port/>')), (port) =>
        ports.push(portOf(port)),
      );
      return (this.lastPorts = ports);
    } catch {
      return this.lastPorts;
    }
  }

  async forwarding(id: string): Promise<ForwardingState> {
    clearTimeout(this.scanEnd);
    const scan = this.scan && this.scan.lastId < id ? this.scan : { lastId: id, count: 0 };
    this.scan = scan;
    scan.lastId = id;
    if (++scan.count > Math.max(LEAST_SINGLE_QUERIES, this.userCount() / USERS_PER_QUERY)) {
      scan.table ??= this.users('<id/>');
    }
    try {
      const users = await patiently(scan.table ?? this.users(`<id>${escapeText(id)}</id>`));
      return (
        users.get(id) ?? { status: 'not-forwarding', reason: 'The user plane does not have it.' }
      );
    } catch (error) {
      return { reason: messageOf(error) };
    } finally {
      clearTimeout(this.scanEnd);
      this.scanEnd = setTimeout(() => (this.scan = undefined), SCAN_GAP_MS).unref();
    }
  }

  private async users(id: string): Promise<Users> {
    const users: Users = new Map();
    await forEachEntry(await this.query(`<user>${id}${WANTED}</user>`), (user) =>
      users.set(membersOf({ id: null }, user).id as string, membersOf(FORWARDING, user)),
    );
    return users;
  }
}

const patiently = <T>(answer: Promise<T>) =>
  within(answer, 'The user plane did not answer', PATIENCE_MS);

function portOf(element: XmlElement): PortState {
  const port = membersOf(PORT_TEXTS, element);
  for (const [name, text] of Object.entries(membersOf(PORT_NUMBERS, element)))
    port[name] = Number(text);
  return port as unknown as PortState;
}
