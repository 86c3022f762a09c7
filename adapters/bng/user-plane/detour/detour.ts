import { messageOf } from '../../../../yang/error.js';
import type { IpFamily } from '../../../system/linux/addresses.js';
import { findLink } from '../../../system/linux/rtnetlink/links.js';
import { tolerating } from '../../../system/linux/system-error.js';
import { Tally } from '../../tally.js';
import { findPair } from '../link-pair.js';
import { destinationsOf, type Service, type ServiceChange, takesDetour } from '../service.js';
import { addressKey, newAccount } from '../sessions/layout.js';
import { Datapath, DETOUR_PAIR } from './datapath.js';
import { accountKey, lineKey, serviceValue } from './layout.js';

export interface DetourSource {
  services(): Iterable<Service>;
  markedDownDscp(): number;
}

const textOf = (key: Buffer) => key.toString('latin1');

/** Takes the users that need more than nftables through eBPF. Without any, the kernel has none of it. */
export class Detour {
  #datapath: Datapath | undefined;
  #obstacle: string | undefined;
  /** The index of each interface with such users, as the maps have it. */
  #links = new Map<string, number | undefined>();
  #usersByInterface = new Tally();
  #usersByLine = new Tally();
  /** The slots with an account. It stays for as long as its user does, for the counters. */
  #accounts = new Set<number>();

  constructor(private readonly source: DetourSource) {}

  /** Why no user can take it. To ask is to set it up. */
  readonly whyNot = (): string | undefined => {
    try {
      if (!this.#obstacle) this.#datapath ??= new Datapath(this.source.markedDownDscp());
    } catch (error) {
      this.#obstacle = `That needs Linux 6.6 and CAP_SYS_ADMIN: ${messageOf(error)}.`;
    }
    return this.#obstacle;
  };

  sentTo(slot: number, family: IpFamily) {
    return this.#datapath?.sentTo(slot, family);
  }

  /** Before the rules admit a user, who would otherwise pass without its tags. */
  add(changes: readonly ServiceChange[]): void {
    for (const { after } of changes) if (after && takesDetour(after)) this.#put(after);
    this.#attach();
  }

  /** After the rules have let go. */
  remove(changes: readonly ServiceChange[]): void {
    const maps = this.#datapath?.maps;
    if (!maps) return;
    for (const { before, after } of changes) {
      if (!before) continue;
      if (!after && this.#accounts.delete(before.slot))
        maps.accounts.delete(accountKey(before.slot));
      if (!takesDetour(before)) continue;
      const link = this.#links.get(before.user.interface) ?? 0;
      const kept = after && takesDetour(after) ? addressKeysOf(after).map(textOf) : [];
      for (const key of addressKeysOf(before)) {
        // Another user may have taken it.
        const isOwn = maps.addresses.get(key)?.readUInt32LE() === before.slot;
        if (isOwn && !kept.includes(textOf(key))) maps.addresses.delete(key);
      }
      const line = lineKey(before, link);
      if (this.#usersByLine.add(textOf(line), -1)) {
        maps.lines.delete(line);
        maps.askers.delete(line.fill(0, 0, 8).fill(0, 14));
      }
      if (this.#usersByInterface.add(before.user.interface, -1))
        this.#links.delete(before.user.interface);
    }
    this.#attach();
    this.#removeIfUnused();
  }

  /** After a change to links or settings. It is cheap if neither concerns it. */
  readonly follow = (): void => {
    const datapath = this.#datapath;
    if (!datapath) return;
    const hasMoved = [...this.#links].some(([name, index]) => findLink(name)?.index !== index);
    if (hasMoved || !datapath.isIntact || datapath.markedDownDscp !== this.source.markedDownDscp())
      this.reconcile();
  };

  /** Brings the kernel to exactly the source's users. */
  reconcile(): void {
    if (!this.#datapath && !findPair(DETOUR_PAIR)) return;
    this.close();
    if (this.whyNot()) return;
    const { addresses, accounts, lines } = (this.#datapath as Datapath).maps;
    [this.#usersByInterface, this.#usersByLine] = [new Tally(), new Tally()];
    this.#links = new Map();
    this.#accounts = new Set();
    const inherited = new Set(accounts.keys().map((key) => key.readUInt32LE()));
    const wanted = new Set<string>();
    for (const service of this.source.services()) {
      if (inherited.delete(service.slot)) this.#accounts.add(service.slot);
      if (takesDetour(service)) for (const key of this.#put(service)) wanted.add(textOf(key));
    }
    for (const slot of inherited) accounts.delete(accountKey(slot));
    for (const key of addresses.keys()) if (!wanted.has(textOf(key))) addresses.delete(key);
    for (const key of lines.keys()) if (!this.#usersByLine.of(textOf(key))) lines.delete(key);
    this.#attach();
    this.#removeIfUnused();
  }

  close(): void {
    this.#datapath?.close();
    this.#datapath = undefined;
  }

  /** Returns the keys of its addresses. */
  #put(service: Service): Buffer[] {
    const { addresses, accounts, lines } = (this.#datapath as Datapath).maps;
    const { user, slot } = service;
    if (this.#usersByInterface.add(user.interface, 1))
      this.#links.set(user.interface, findLink(user.interface)?.index);
    const link = this.#links.get(user.interface) ?? 0;
    const [keys, line, value] = [
      addressKeysOf(service),
      lineKey(service, link),
      serviceValue(service, link),
    ];
    this.#accounts.add(slot);
    this.#usersByLine.add(textOf(line), 1);
    const fits =
      accounts.ensure(accountKey(slot), newAccount(0)) &&
      lines.set(line, value) &&
      keys.every((key) => addresses.set(key, value));
    if (!fits) throw new Error(`The kernel has no room for the user "${user.id}".`);
    return keys;
  }

  /** A link that has just gone is followed soon. */
  #attach(): void {
    const links = new Set([...this.#links.values()].filter((index) => index !== undefined));
    tolerating(['ENODEV'], () => this.#datapath?.attachTo(links));
  }

  #removeIfUnused(): void {
    if (this.#accounts.size > 0) return;
    this.#datapath?.remove();
    this.#datapath = undefined;
  }
}

const addressKeysOf = ({ user }: Service) =>
  destinationsOf(user).map(({ ip, length }) => addressKey(`${ip}/${length}`));
