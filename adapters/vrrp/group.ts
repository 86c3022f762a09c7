import { messageOf } from '../../yang/error.js';
import { demultiplexer } from '../bfd/sockets/demultiplexer.js';
import type { EngineServices, Saved } from '../runtime/engine/engine.js';
import type { WorkQueue } from '../runtime/engine/work-queue.js';
import { bfdSessionsOn } from './bfd-sessions.js';
import type { Filter } from './kernel/filter.js';
import { Foothold } from './kernel/foothold.js';
import { checkReachable } from './kernel/obstacles.js';
import type { Lan } from './lan.js';
import { advertisementFrame, announcementFrame } from './protocol/frames.js';
import { ADVERTISEMENT, type Advertisement, encodeAdvertisement } from './protocol/packet.js';
import { type Offer, RouterAdvertiser } from './protocol/router-advertiser.js';
import { Speaker } from './protocol/speaker.js';
import type { SyncGroups } from './protocol/sync-groups.js';
import type { Reporter } from './reporter.js';
import type { GroupSpec, GroupStatus } from './spec.js';
import type { Tracker } from './tracking/tracker.js';
import { Unicast } from './unicast.js';

/** At once, and again at the next renewal in case the first is lost. */
const ANNOUNCEMENTS = 2;

export interface GroupServices {
  readonly engine: EngineServices;
  readonly reporter: Reporter;
  readonly queue: WorkQueue;
  readonly filter: Filter;
  readonly tracker: Tracker;
  readonly syncGroups: SyncGroups;
}

/** Joins one group's protocol to its link, and has the kernel follow its state. */
export class Group {
  readonly speaker: Speaker;
  readonly advertiser: RouterAdvertiser;
  readonly #foothold: Foothold;
  #unicast?: Unicast;
  /** The MAC and the addresses that hosts were last told of. */
  #announced = '';
  #announcementsDue = 0;
  #fault?: string;
  #warning?: string;
  /** The reason that was last given, by the warning. */
  readonly #warned = new Map<string, string | undefined>();
  #isHolding = false;
  #isClosed = false;

  constructor(
    public spec: GroupSpec,
    readonly lan: Lan<Group>,
    private readonly services: GroupServices,
  ) {
    const { engine, reporter, queue, filter, syncGroups } = services;
    const enforceFirst = () => queue.add(this.#enforce, { urgent: true });
    this.#foothold = new Foothold(filter, engine.shared(demultiplexer).lowerLinks);
    this.advertiser = new RouterAdvertiser(engine, (frame) => lan.send(frame));
    this.speaker = new Speaker(
      {
        clock: engine.clock,
        syncGroups,
        bfd: bfdSessionsOn(lan, engine, {
          primaryAddress: () => this.speaker.router.parameters.address,
          isVirtual: (ip) => this.spec.addresses.includes(ip),
          onRefused: (reason) => reporter.fault('a VRRP group runs without BFD', reason, this.spec),
        }),
        send: (advertisement) => this.#send(advertisement),
        announce: () => {
          this.#announcementsDue = ANNOUNCEMENTS;
          enforceFirst();
        },
        onTransition: () => {
          reporter.transition(this.spec, this.speaker.router);
          if (this.speaker.router.state !== 'master') this.advertiser.resign();
          if (this.#isHolding) enforceFirst();
        },
        onChange: () => reporter.changed(this.spec),
        onError: (error, source) => reporter.error(this.spec, error, source),
        onOtherChecksum: (advertisement) => reporter.otherChecksum(this.spec, advertisement),
      },
      spec,
    );
  }

  /** Undefined while the interface does not exist. */
  status(): GroupStatus | undefined {
    const { vrid } = this.spec;
    const { mac } = this.#foothold;
    const tracked = this.services.tracker.statusOf(this.spec);
    const unicast = this.#unicast;
    const troubles = { fault: this.#fault ?? unicast?.fault, hindrance: unicast?.hindrance };
    const more = { vrid, mac, tracked, unicast: unicast?.status(), ...troubles };
    return this.lan.link && { ...this.speaker.status(), ...more, warning: this.#warning };
  }

  /** Why it holds the other members of its sync group back, if it does. */
  get blockage(): string | undefined {
    const { spec, speaker } = this;
    if (spec.syncGroup === undefined || speaker.readiness !== 'unfit') return undefined;
    const cause = this.lan.link ? '' : ', since there is no such interface';
    return `The ${spec.family} group ${spec.vrid} on ${spec.interface} cannot run${cause}`;
  }

  receive(advertisement: Advertisement): void {
    this.#unicast?.hear(advertisement);
    this.speaker.receive(advertisement);
  }

  /** Brings the group into line with its spec and its LAN, and renews its addresses. */
  readonly review = (): void => {
    if (this.#isClosed) return;
    const { spec, lan } = this;
    const { link, realAddresses, sender } = lan;
    const { footing, isKnown } = this.services.tracker.verdictOn(spec);
    this.#reviewForwarding();
    // It must not start with a priority that it is about to lose.
    if (!isKnown && this.speaker.router.state === 'initialize') return;
    const isPrepared = this.#attempt(() => {
      if (!link) return this.#foothold.abandon();
      lan.open(link);
      checkReachable(spec, link, lan.usableAddresses);
      const forwards = spec.family === 'ipv6' && lan.forwardsIpv6;
      this.#foothold.prepare(spec, { link, realAddresses, sender, forwards });
    });
    if (isPrepared) this.#fault = undefined;
    const isOwner = spec.addresses.some((ip) => realAddresses.includes(ip));
    const primaryAddress = spec.unicast
      ? this.#unicastPeers.configure(spec.unicast)
      : lan.primaryAddress;
    if (!spec.unicast) this.#unicast = undefined;
    const [isUp, hasFault] = [!!link?.running, !isPrepared];
    this.speaker.configure(spec, { isUp, hasFault, primaryAddress, isOwner, ...footing });
    this.#warn(
      'a VRRP group cannot reach its unicast peers',
      this.#unicast?.fault ?? this.#unicast?.hindrance,
    );
    this.#warn('a VRRP group holds its sync group back', this.blockage);
    // An owner's addresses are the interface's again.
    if (!isPrepared) this.abandon();
    this.services.queue.add(this.#enforce);
  };

  /** Says goodbye at once. `abandon` then clears the kernel. */
  close(): void {
    this.#isClosed = true;
    this.speaker.close();
  }

  readonly abandon = (): void => void this.#attempt(() => this.#foothold.abandon());

  /** In place of `abandon`, when all that the groups had in the kernel has been swept away. */
  disown(): void {
    this.#attempt(() => this.#foothold.disown());
  }

  /** In an heir: opens the LAN's sockets, which would lengthen the pause, and leaves the kernel be. */
  standBy(): void {
    const { lan } = this;
    if (!lan.link) lan.survey();
    this.#attempt(() => lan.link && lan.open(lan.link));
  }

  save() {
    return {
      primaryAddress: this.lan.primaryAddress,
      foothold: this.#foothold.save(),
      speaker: this.speaker.save(),
      advertiser: this.advertiser.save(),
      unicast: this.#unicast?.save(),
      announced: this.#announced,
      announcementsDue: this.#announcementsDue,
      fault: this.#fault,
      warning: this.#warning,
      isHolding: this.#isHolding,
    };
  }

  restore(saved: Saved<Group>): void {
    this.lan.primaryAddress = saved.primaryAddress;
    this.#foothold.restore(saved.foothold);
    if (saved.unicast) this.#unicastPeers.restore(saved.unicast);
    this.speaker.restore(saved.speaker);
    this.advertiser.restore(saved.advertiser);
    this.#announced = saved.announced;
    this.#announcementsDue = saved.announcementsDue;
    this.#fault = saved.fault;
    this.#warning = saved.warning;
    this.#isHolding = saved.isHolding;
  }

  get #unicastPeers(): Unicast {
    return (this.#unicast ??= new Unicast(this.lan, this.services.engine.clock));
  }

  readonly #enforce = (): void => {
    if (this.#isClosed) return;
    this.#isHolding = this.speaker.router.state === 'master';
    if (!this.#isHolding) return void this.#attempt(() => this.#foothold.release());
    // A master that cannot answer for its addresses must let another router do so.
    if (!this.#attempt(() => this.#foothold.hold())) {
      return this.speaker.configure(this.spec, { isUp: true, hasFault: true, isOwner: false });
    }
    this.#announce();
    this.advertiser.offer(this.#offer());
  };

  /** It is no fault: a group may be there only for a service on its address. */
  #reviewForwarding(): void {
    const before = this.#warning;
    this.#warning = this.lan.link && this.lan.whyNoForwarding;
    if (this.#warning !== before) this.services.reporter.changed(this.spec);
  }

  #offer(): Offer | undefined {
    const {
      routerAdvertisements: content,
      addresses: [source],
    } = this.spec;
    const { mac } = this.#foothold;
    if (!content || source === undefined || mac === undefined) return undefined;
    return { ...content, source, mac, forwards: this.lan.forwardsIpv6 };
  }

  #announce(): void {
    const { mac } = this.#foothold;
    const { addresses } = this.spec;
    const news = [mac, ...addresses].join();
    if (news !== this.#announced) this.#announcementsDue = ANNOUNCEMENTS;
    this.#announced = news;
    if (this.#announcementsDue === 0 || mac === undefined) return;
    this.#announcementsDue--;
    for (const ip of addresses) this.lan.send(announcementFrame(mac, ip));
  }

  /** A backup never sends from the virtual MAC, which would draw the master's traffic to it. */
  #send(advertisement: Advertisement): boolean {
    if (this.#unicast) return this.#unicast.send(advertisement);
    const { type, source } = advertisement;
    const mac = type === ADVERTISEMENT ? this.#foothold.mac : this.lan.link?.mac;
    if (mac === undefined) return false;
    return this.lan.send(advertisementFrame(mac, source, encodeAdvertisement(advertisement)));
  }

  #warn(message: string, reason: string | undefined): void {
    if (reason === this.#warned.get(message)) return;
    this.#warned.set(message, reason);
    if (reason) this.services.reporter.fault(message, reason, this.spec);
    this.services.reporter.changed(this.spec);
  }

  #attempt(work: () => void): boolean {
    try {
      work();
      return true;
    } catch (thrown) {
      const fault = messageOf(thrown);
      if (fault === this.#fault) return false;
      this.#fault = fault;
      this.services.reporter.fault('a VRRP group cannot run', fault, this.spec);
      this.services.reporter.changed(this.spec);
      return false;
    }
  }
}
