import type { StaticEntry } from '../system/linux/managed/static-neighbours.js';
import type { Counter } from './filter.js';
import type { ArpInterfaceConfig, ThresholdAlarm } from './model.js';

export interface ArpEntry extends StaticEntry {
  readonly vrf: string;
  readonly name?: string;
}

/** An arp-if-limit, in the terms of its alarm. */
export type Limit = Omit<ThresholdAlarm, 'learned'>;

/** What the worker carries out on a link, because the kernel cannot. */
export interface LinkPolicy {
  readonly expireSeconds?: number;
  readonly announceSeconds?: number;
  /** Undefined where the kernel learns freely. */
  readonly learning?: 'off' | Limit;
}

export type Tally = readonly [link: number, counter: Counter, packets: number];

export interface ArpProtocol {
  /** By the name of the interface. */
  readonly item: ArpInterfaceConfig;
  readonly event: ThresholdAlarm;
  readonly calls: {
    /** Returns once every link is as the items say. */
    settle(none: undefined): void;
    /** The packets that nftables cannot see, since the last call. */
    takeTallies(none: undefined): Tally[];
  };
}
