import type { StaticEntry } from '../system/linux/managed/static-neighbours.js';
import type { ThresholdAlarm } from './model.js';

export interface ArpEntry extends StaticEntry {
  readonly vrf: string;
  readonly name?: string;
}

/** An arp-if-limit, in the terms of its alarm. */
export type Limit = Omit<ThresholdAlarm, 'learned'>;

/** What the agent carries out on a link, because the kernel cannot. */
export interface LinkPolicy {
  readonly expireSeconds?: number;
  readonly announceSeconds?: number;
  readonly dropsGratuitous: boolean;
  /** Undefined where the kernel learns freely. */
  readonly learning?: 'off' | Limit;
}
