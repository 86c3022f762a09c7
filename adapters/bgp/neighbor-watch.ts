import { lastErrorOf, type Reset } from './last-error.js';
import type { LastError, NeighborChange, NeighborState } from './model.js';

/** A member of `show bgp neighbors json`. */
export interface Shown extends Reset {
  readonly bgpState: string;
  readonly remoteRouterId?: string;
  readonly connectionsEstablished: number;
  readonly connectionsDropped: number;
  readonly messageStats: { readonly notificationsSent: number; readonly notificationsRecv: number };
  readonly peerBfdInfo?: { readonly status: string };
}

/** bgpd's other states, Clearing and Deleted, are kinds of Idle. */
const STATES: Record<string, NeighborState['state']> = {
  Connect: 'connect',
  Active: 'active',
  OpenSent: 'open-sent',
  OpenConfirm: 'open-confirm',
  Established: 'established',
};
const BFD_STATES: Record<string, 'up' | 'down'> = { Up: 'up', Down: 'down' };

const stateOf = ({ bgpState }: Shown) => STATES[bgpState] ?? 'idle';
const notificationsOf = (shown?: Shown) =>
  shown ? shown.messageStats.notificationsSent + shown.messageStats.notificationsRecv : 0;

/** Follows one neighbour. It keeps the last error, which bgpd overwrites with lesser events. */
export class NeighborWatch {
  #shown?: Shown;
  #lastError?: LastError;

  constructor(
    private readonly address: string,
    private readonly onChange: (change: NeighborChange) => void,
  ) {}

  /** Undefined while bgpd does not have the neighbour. */
  get report(): NeighborState | undefined {
    const shown = this.#shown;
    if (!shown) return undefined;
    return {
      address: this.address,
      state: stateOf(shown),
      'peer-router-id': shown.remoteRouterId === '0.0.0.0' ? undefined : shown.remoteRouterId,
      'established-transitions': shown.connectionsEstablished,
      bfd: { state: BFD_STATES[shown.peerBfdInfo?.status ?? ''] },
      'last-error': this.#lastError,
    };
  }

  see(shown: Shown): void {
    const last = this.#shown;
    this.#shown = shown;
    const state = stateOf(shown);
    const isUp = state === 'established';
    const dropped = shown.connectionsDropped > (last?.connectionsDropped ?? 0);
    // Before it is established, a connection that fails leaves only a NOTIFICATION.
    const rejected = !isUp && notificationsOf(shown) > notificationsOf(last);
    if (dropped || rejected) {
      this.#lastError = lastErrorOf(shown);
      if (last) this.#announce(isUp ? 'idle' : state, this.#lastError);
    }
    if (isUp && (dropped || !last || stateOf(last) !== state)) this.#announce(state);
  }

  lose(): void {
    const wasUp = this.#shown && stateOf(this.#shown) === 'established';
    this.#shown = undefined;
    if (!wasUp) return;
    this.#lastError = { time: new Date().toISOString(), reason: 'Lost from bgpd' };
    this.#announce('idle', this.#lastError);
  }

  #announce(state: NeighborState['state'], error?: LastError): void {
    this.onChange({ address: this.address, state, 'last-error': error });
  }
}
