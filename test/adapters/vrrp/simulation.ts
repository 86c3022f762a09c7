// The production protocol code, BFD included, on a simulated LAN with a fake clock.
import { Head } from '../../../adapters/bfd/multipoint/head.js';
import { Tail } from '../../../adapters/bfd/multipoint/tail.js';
import { Session } from '../../../adapters/bfd/session/session.js';
import { familyOf } from '../../../adapters/system/linux/addresses.js';
import type { BfdSessions } from '../../../adapters/vrrp/protocol/environment.js';
import type { Footing } from '../../../adapters/vrrp/protocol/footing.js';
import {
  type Advertisement,
  decodeAdvertisement,
  encodeAdvertisement,
  VRRP_GROUP,
} from '../../../adapters/vrrp/protocol/packet.js';
import { Speaker } from '../../../adapters/vrrp/protocol/speaker.js';
import { SyncGroups } from '../../../adapters/vrrp/protocol/sync-groups.js';
import type { GroupSpec } from '../../../adapters/vrrp/spec.js';
import { FakeClock } from '../../support/fake-clock.js';
import { Random } from '../../support/random.js';
import { decoded } from '../bfd/simulation.js';

export const SPEC: GroupSpec = {
  ...{ interface: 'eth0', family: 'ipv4', vrid: 1, enabled: true, version: 3, priority: 100 },
  ...{ interval: 1000, preempt: true, holdTime: 0, acceptMode: false, useVirtualMac: true },
  ...{ addresses: ['192.0.2.254'], checksum: 'pseudo-header', logStateChange: false },
};

export const inIp = (source: string, payload: Buffer, ttl = 255) => ({
  ...{ source, payload, ttl, protocol: 112 },
  destination: VRRP_GROUP[familyOf(source)],
});

const DELAY_MS = 0.1;
const random = () => 0.5;

export class SimulatedLan {
  readonly clock = new FakeClock();
  readonly stations: Station[] = [];
  lastDiscriminator = 0;
  readonly #random = new Random(1);
  readonly #syncGroups = new Map<string, SyncGroups>();

  /** Stations of one address are the groups of one router. */
  syncGroupsOf(address: string): SyncGroups {
    if (!this.#syncGroups.has(address))
      this.#syncGroups.set(
        address,
        new SyncGroups(this.clock, () => this.#random.below(1000) / 1000),
      );
    return this.#syncGroups.get(address)!;
  }

  add(address: string, spec: Partial<GroupSpec> = {}, footing: Partial<Footing> = {}): Station {
    const station = new Station(this, address, spec, footing);
    this.stations.push(station);
    return station;
  }

  get states(): string[] {
    return this.stations.map(({ status }) => status.state);
  }

  run(milliseconds: number): void {
    this.clock.advance(milliseconds);
  }

  /** How long it takes until a station is master. */
  timeUntilMaster(station: Station): number {
    const start = this.clock.now();
    while (station.speaker.router.state !== 'master' && this.clock.now() < start + 100_000)
      this.run(1);
    return this.clock.now() - start;
  }

  carry(from: Station, deliver: (to: Station) => void): void {
    const reached = this.stations.filter((to) => to !== from && !to.isCut && !from.isCut);
    this.clock.timer(() => reached.forEach(deliver)).setAfter(DELAY_MS);
  }
}

export class Station {
  readonly speaker: Speaker;
  readonly sent: (Advertisement & { at: number })[] = [];
  /** By the peer's address, and by the head's discriminator. */
  readonly sessions = new Map<string, Session>();
  readonly tails = new Map<number, Tail>();
  readonly checksumWarnings: string[] = [];
  announcements = 0;
  isCut = false;
  hasBfd = true;
  #spec = SPEC;
  #footing: Footing;

  constructor(
    private readonly lan: SimulatedLan,
    readonly address: string,
    spec: Partial<GroupSpec>,
    footing: Partial<Footing>,
  ) {
    const ignore = () => undefined;
    this.#footing = { isUp: true, primaryAddress: address, isOwner: false };
    this.speaker = new Speaker(
      {
        ...{ clock: lan.clock, bfd: this.#bfd(), onTransition: ignore, onChange: ignore },
        syncGroups: lan.syncGroupsOf(address),
        send: (advertisement) => {
          const bytes = encodeAdvertisement(advertisement);
          this.sent.push({ ...advertisement, at: lan.clock.now() });
          lan.carry(this, (to) => to.hear(address, bytes));
          return true;
        },
        announce: () => this.announcements++,
        onError: ignore,
        onOtherChecksum: ({ source }) => this.checksumWarnings.push(source),
      },
      SPEC,
    );
    this.configure(spec, footing);
  }

  get status() {
    return this.speaker.status();
  }

  configure(spec: Partial<GroupSpec>, footing: Partial<Footing> = {}): void {
    this.#spec = { ...this.#spec, ...spec };
    this.#footing = { ...this.#footing, ...footing };
    this.speaker.configure(this.#spec, this.#footing);
  }

  hear(source: string, bytes: Buffer): void {
    const result = decodeAdvertisement(inIp(source, bytes));
    if (typeof result === 'string') throw new Error(result);
    if (result.vrid === this.#spec.vrid) this.speaker.receive(result);
  }

  #bfd(): BfdSessions {
    const { clock } = this.lan;
    const sender = (deliver: (to: Station, bytes: Buffer) => void) => (bytes: Buffer) => {
      const copy = Buffer.from(bytes);
      this.lan.carry(this, (to) => deliver(to, copy));
      return true;
    };
    return {
      withPeer: (peer, timers, onStateChange) => {
        if (!this.hasBfd) return undefined;
        const send = sender((to, bytes) => {
          if (to.address === peer) to.sessions.get(this.address)?.receive(decoded(bytes), bytes);
        });
        const discriminator = ++this.lan.lastDiscriminator;
        const environment = { clock, random, discriminator, transport: { send } };
        const isCurrent = (): boolean => this.sessions.get(peer) === session;
        const onChange = (failed: boolean) => isCurrent() && onStateChange(failed);
        const session = new Session({ ...environment, onStateChange: onChange }, timers);
        this.sessions.set(peer, session);
        return {
          variables: () => session.variables,
          configure: (changed) => session.configure(changed),
          release: () => {
            this.sessions.delete(peer);
            session.configure({ ...timers, adminDown: true });
            clock.timer(() => session.close()).setAfter(100);
          },
        };
      },
      head: (timers) => {
        if (!this.hasBfd) return undefined;
        const discriminator = ++this.lan.lastDiscriminator;
        const send = sender((to, bytes) => to.tails.get(discriminator)?.receive(decoded(bytes)));
        return new Head({ clock, random, discriminator, send, onClosed: () => undefined }, timers);
      },
      tail: (_, discriminator, onChange) => {
        if (!this.hasBfd) return undefined;
        const tail = new Tail(clock, onChange);
        this.tails.set(discriminator, tail);
        const close = () => {
          tail.close();
          this.tails.delete(discriminator);
        };
        return { tail, close };
      },
    };
  }
}
