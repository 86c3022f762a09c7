import type { Head, HeadTimers } from '../../bfd/multipoint/head.js';
import type { OpenTail } from '../../bfd/multipoint/sessions.js';
import type { SessionVariables, Timers } from '../../bfd/spec.js';
import type { Clock } from '../../runtime/engine/clock.js';
import type { Saved } from '../../runtime/engine/engine.js';
import type { PacketError } from '../spec.js';
import type { Advertisement } from './packet.js';
import type { SyncGroups } from './sync-groups.js';

/** `failed`: it was Up, and neither end took it down on purpose. */
export type OnSessionChange = (failed: boolean) => void;

export interface PeerSession {
  variables(): SessionVariables;
  configure(timers: Timers): void;
  release(): void;
}

/** BFD on the group's link. Where a session cannot be had it is undefined, and is asked for again. */
export interface BfdSessions {
  withPeer(peer: string, timers: Timers, onChange: OnSessionChange): PeerSession | undefined;
  head(timers: HeadTimers, inherited?: Saved<Head>): Head | undefined;
  tail(head: string, discriminator: number, onChange: OnSessionChange): OpenTail | undefined;
}

/** All that the protocol needs of the world, for one group. */
export interface Environment {
  readonly clock: Clock;
  readonly bfd: BfdSessions;
  readonly syncGroups: SyncGroups;
  send(advertisement: Advertisement): boolean;
  /** Tells the hosts where the virtual addresses are. */
  announce(): void;
  onTransition(): void;
  /** There is something new in the status, other than a count. */
  onChange(): void;
  onError(error: PacketError, source: string): void;
  onOtherChecksum(advertisement: Advertisement): void;
}
