import { listAddresses } from '../system/linux/rtnetlink/addresses.js';
import type { Link } from '../system/linux/rtnetlink/links.js';
import type { Neighbour } from '../system/linux/rtnetlink/neighbours.js';
import { Ageing } from './ageing.js';
import { LearningGate } from './learning-gate.js';
import type { LinkServices } from './link-services.js';
import { gratuitousArp } from './packet.js';
import type { LinkPolicy } from './spec.js';
import { behindVirtualMac } from './virtual-mac.js';

const NO_POLICY: LinkPolicy = {};

/** What the worker does for one link. A part whose setting stays the same is not disturbed. */
export class ArpLink {
  #policy = NO_POLICY;
  #ageing?: Ageing;
  #gate?: LearningGate;
  #sweepTimer?: NodeJS.Timeout;
  #announceTimer?: NodeJS.Timeout;
  /** The addresses that the link had at the last announcement, while announcements go on. */
  #announced?: ReadonlySet<string>;

  constructor(
    private link: Link,
    private readonly services: LinkServices,
  ) {}

  update(link: Link, policy: LinkPolicy): void {
    const old = this.#policy;
    const hasReappeared = link.running !== this.link.running || link.mac !== this.link.mac;
    this.link = link;
    this.#restrictLearning(policy.learning);
    this.#policy = policy;
    if (policy.expireSeconds !== old.expireSeconds) this.#restartAgeing(policy.expireSeconds);
    if (policy.announceSeconds !== old.announceSeconds || hasReappeared) {
      this.#restartAnnouncing(policy.announceSeconds);
    }
  }

  observe(neighbour: Neighbour): void {
    this.#ageing?.observe(neighbour);
    this.#gate?.observe(neighbour.ip);
  }

  /** Events were lost. */
  reread(): void {
    this.#gate?.reread();
    this.announceNewAddresses();
  }

  announceNewAddresses(): void {
    const announced = this.#announced;
    if (announced) this.services.guarded(() => this.#announce(announced));
  }

  close(): void {
    this.update(this.link, NO_POLICY);
  }

  #restrictLearning(rule: LinkPolicy['learning']): void {
    if (!rule) {
      this.#gate?.close();
      this.#gate = undefined;
    } else if (this.#gate) {
      this.#gate.update(this.link, rule);
    } else {
      this.#gate = new LearningGate(this.link, rule, this.services.filter, this.services);
    }
  }

  #restartAgeing(seconds: number | undefined): void {
    clearTimeout(this.#sweepTimer);
    this.#ageing = undefined;
    if (seconds === undefined) return;
    const ageing = (this.#ageing = new Ageing(this.link.index, seconds));
    const sweep = () => {
      const pause = this.services.guarded(() => ageing.sweep()) ?? seconds;
      this.#sweepTimer = setTimeout(sweep, pause * 1000);
    };
    this.#sweepTimer = setTimeout(sweep);
  }

  #restartAnnouncing(seconds: number | undefined): void {
    clearTimeout(this.#announceTimer);
    this.#announced = undefined;
    if (seconds === undefined || !this.link.running) return;
    const announce = () => {
      this.services.guarded(() => this.#announce());
      this.#announceTimer = setTimeout(announce, seconds * 1000);
    };
    this.#announceTimer = setTimeout(announce);
  }

  #announce(except?: ReadonlySet<string>): void {
    const { index, mac } = this.link;
    if (mac === undefined) return;
    const virtual = behindVirtualMac(this.link);
    this.#announced = new Set(listAddresses({ family: 'ipv4', link: index }).map(({ ip }) => ip));
    for (const ip of this.#announced) {
      if (!virtual.has(ip) && !except?.has(ip)) this.services.send(index, gratuitousArp(mac, ip));
    }
  }
}
