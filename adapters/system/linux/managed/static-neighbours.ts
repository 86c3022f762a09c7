import type { Change } from '../../../runtime/contract/changes.js';
import type { Keys } from '../../../runtime/contract/model.js';
import type { Memo } from '../../../runtime/contract/adapter.js';
import { canonicalIp } from '../addresses.js';
import type { NetlinkRequest } from '../netlink/message.js';
import type { Link } from '../rtnetlink/links.js';
import {
  deleteNeighbour,
  findNeighbour,
  listNeighbours,
  type Neighbour,
  type NeighbourKey,
  setNeighbour,
} from '../rtnetlink/neighbours.js';
import { isAgents, OWNER_MARK, rtnetlink } from '../rtnetlink/rtnetlink.js';
import { failedWith } from '../system-error.js';
import { DisplacedNeighbours, isSetByOthers, MOST_LOOKUPS } from './displaced-neighbours.js';

export interface StaticEntry {
  readonly ip: string;
  readonly mac: string;
}

export interface StaticNeighboursOptions<Entry> {
  readonly owner: keyof typeof OWNER_MARK;
  readonly memo: Memo;
  /** Makes a function that finds an entry's link, if it has one now. It may cache for one pass. */
  readonly locator: () => (entry: Entry) => Link | undefined;
  /** An entry could not be set, outside a commit. */
  readonly onRefused: OnRefused;
}

type OnRefused = (id: string, reason: string) => void;

/** An entry on its link. */
interface Placement extends NeighbourKey {
  readonly id: string;
  readonly mac: string;
  /** Once it has been in the kernel, whatever takes its place is drift, and not worth restoring. */
  wasSet: boolean;
}

const idOf = (keys: Keys) => keys.join(' ');
const textOf = ({ link, ip }: NeighbourKey) => `${link} ${ip}`;

/**
 * One adapter's permanent neighbours. They carry its mark, and only those are ever removed. Another's
 * entry is left alone if it says the same, and else put back when ours goes.
 */
export class StaticNeighbours<Entry extends StaticEntry> {
  readonly #entries = new Map<string, Entry>();
  readonly #byId = new Map<string, Placement>();
  readonly #byKey = new Map<string, Placement>();
  /** Where the kernel may differ from what is wanted. */
  readonly #unsettled = new Map<string, NeighbourKey>();
  readonly #displaced: DisplacedNeighbours;
  readonly #mark: number;

  constructor(private readonly options: StaticNeighboursOptions<Entry>) {
    this.#displaced = new DisplacedNeighbours(options.memo);
    this.#mark = OWNER_MARK[options.owner];
  }

  /** The entries that have a link; with `keys`, at most that one. */
  *inEffect(keys?: Keys): Generator<Entry> {
    for (const id of keys ? [idOf(keys)] : this.#entries.keys()) {
      const entry = this.#entries.get(id);
      if (entry && this.#byId.has(id)) yield entry;
    }
  }

  /** Applies a commit, or throws its refusal. At start it brings the whole table into line. */
  apply<T>(
    changes: readonly Change<T>[],
    initial: boolean,
    entryOf: (value: T, keys: Keys) => Entry,
  ) {
    const byId = new Map(changes.map((change) => [idOf(change.keys), change]));
    for (const [id, { after, keys }] of byId) {
      if (after) this.#entries.set(id, entryOf(after, keys));
      else this.#entries.delete(id);
    }
    if (initial) return this.audit();
    const onRefused: OnRefused = (id, reason) => {
      const change = byId.get(id);
      if (change) throw change.refusal(`${reason}.`);
      this.options.onRefused(id, reason);
    };
    this.#place(byId.keys(), onRefused);
    this.#settle(onRefused);
  }

  /** Follows links that have come, gone or changed. */
  readonly relocate = (): void => {
    this.#place(this.#entries.keys(), this.options.onRefused);
    this.#settle(this.options.onRefused);
  };

  /** Compares the whole table: at start, and when events were lost. */
  readonly audit = (): void => {
    this.#place(this.#entries.keys(), this.options.onRefused);
    const table = listNeighbours();
    for (const key of [...this.#byKey.values(), ...table.filter((n) => this.#isOurs(n))]) {
      this.#unsettled.set(textOf(key), key);
    }
    this.#settle(this.options.onRefused, table);
  };

  /** Takes note of an event, and says whether `repair` is needed. */
  hasDrifted(neighbour: Neighbour, removed: boolean): boolean {
    const wanted = this.#byKey.get(textOf(neighbour));
    if (!wanted || (!removed && satisfies(neighbour, wanted))) return false;
    this.#unsettled.set(textOf(wanted), wanted);
    return true;
  }

  readonly repair = (): void => this.#settle(this.options.onRefused);

  #place(ids: Iterable<string>, onRefused: OnRefused): void {
    const locate = this.options.locator();
    for (const id of ids) {
      const entry = this.#entries.get(id);
      const link = entry && locate(entry);
      const misfit = link && whyUnfit(link, entry);
      const now = link && !misfit ? placementOf(id, entry, link) : undefined;
      const old = this.#byId.get(id);
      if (old?.link !== now?.link || old?.mac !== now?.mac) this.#move(old, now);
      if (misfit) onRefused(id, misfit);
    }
  }

  #move(from: Placement | undefined, to: Placement | undefined): void {
    if (from) {
      this.#byId.delete(from.id);
      // When two links swap names, another entry may have moved here already.
      if (this.#byKey.get(textOf(from)) === from) this.#byKey.delete(textOf(from));
      this.#unsettled.set(textOf(from), from);
    }
    if (to) {
      this.#byId.set(to.id, to);
      this.#byKey.set(textOf(to), to);
      this.#unsettled.set(textOf(to), to);
    }
  }

  #settle(onRefused: OnRefused, table?: readonly Neighbour[]): void {
    const keys = [...this.#unsettled.values()];
    this.#unsettled.clear();
    table ??= keys.length > MOST_LOOKUPS ? listNeighbours() : undefined;
    const dumped = table && new Map(table.map((neighbour) => [textOf(neighbour), neighbour]));

    const refusals: [id: string, reason: string][] = [];
    const steps: { request: NetlinkRequest; id?: string }[] = [];
    const displaced: NeighbourKey[] = [];
    const released: NeighbourKey[] = [];
    for (const key of keys) {
      const wanted = this.#byKey.get(textOf(key));
      const found = dumped ? dumped.get(textOf(key)) : findNeighbour(key);
      if (!wanted) {
        if (found && this.#isOurs(found)) steps.push({ request: deleteNeighbour(key) });
        released.push(key);
      } else if (found && satisfies(found, wanted)) {
        wanted.wasSet = true;
      } else if (found && this.#isRivals(found)) {
        refusals.push([
          wanted.id,
          `${key.ip} is already configured as a neighbour at ${found.mac}`,
        ]);
      } else {
        if (!wanted.wasSet && isSetByOthers(found)) displaced.push(key);
        wanted.wasSet = true;
        const { link, ip, mac } = wanted;
        const request = setNeighbour({ link, ip, mac, state: 'permanent', mark: this.#mark });
        steps.push({ request, id: wanted.id });
      }
    }

    this.#displaced.note(displaced);
    for (const { index, error } of rtnetlink().executeAll(steps.map(({ request }) => request))) {
      const id = steps[index]?.id;
      // A link that has just gone takes its entries with it.
      if (id !== undefined && !failedWith(error, 'ENODEV')) refusals.push([id, error.message]);
    }
    this.#displaced.giveBack(released);
    for (const [id, reason] of refusals) onRefused(id, reason);
  }

  #isOurs({ state, mark }: Neighbour): boolean {
    return state === 'permanent' && mark === this.#mark;
  }

  /** Two adapters that each repaired the same entry would never stop. */
  #isRivals({ state, mark }: Neighbour): boolean {
    return state === 'permanent' && isAgents(mark) && mark !== this.#mark;
  }
}

const placementOf = (id: string, { ip, mac }: StaticEntry, link: Link): Placement => ({
  id,
  link: link.index,
  ip: canonicalIp(ip),
  mac: mac.toLowerCase(),
  wasSet: false,
});

const satisfies = (found: Neighbour, wanted: Placement) =>
  found.state === 'permanent' && found.mac === wanted.mac;

export function whyUnfit(link: Link, { mac }: StaticEntry): string | undefined {
  if (!link.hasNeighbours || link.mac === undefined) return `${link.name} cannot have neighbours`;
  if (mac.length === link.mac.length) return undefined;
  return `The link-layer addresses of ${link.name} have ${link.mac.split(':').length} octets`;
}
