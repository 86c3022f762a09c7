import type { Log } from '../../datastore/log.js';
import type { Clock } from '../runtime/engine/clock.js';
import type { IpFamily } from '../system/linux/addresses.js';
import type { Advertisement } from './protocol/packet.js';
import type { VirtualRouter } from './protocol/virtual-router.js';
import {
  type ErrorCounts,
  type GroupId,
  groupKey,
  type GroupSpec,
  isProtocolError,
  type PacketError,
  type VrrpEvent,
} from './spec.js';

/** A fault that recurs is counted each time, but logged and notified only this often. */
const QUIET_MS = 10_000;

const named = ({ interface: name, family, vrid }: GroupId) => ({ interface: name, family, vrid });

/** Tells the log and the adapter what happens, at a rate that no peer can raise. */
export class Reporter {
  /** Of all the groups, and of packets for none. */
  readonly errors: ErrorCounts = {};
  readonly #quietUntil = new Map<string, number>();
  readonly #changed = new Set<IpFamily>();

  constructor(
    private readonly clock: Clock,
    private readonly log: Log,
    private readonly emit: (event: VrrpEvent) => void,
  ) {}

  changed({ family }: GroupId): void {
    if (this.#changed.has(family)) return;
    this.#changed.add(family);
    setImmediate(() => {
      this.#changed.delete(family);
      this.emit({ kind: 'changed', family });
    });
  }

  transition(spec: GroupSpec, router: VirtualRouter): void {
    const { state, lastEvent: event, newMasterReason: reason, parameters } = router;
    if (spec.logStateChange) {
      this.log.info({ ...named(spec), state, event }, 'a VRRP group has changed state');
    }
    if (state === 'master') this.emit({ kind: 'new-master', address: parameters.address, reason });
    this.changed(spec);
  }

  error(group: GroupId, error: PacketError, source: string): void {
    this.errors[error] = (this.errors[error] ?? 0) + 1;
    if (!this.#isDue(isProtocolError(error) ? error : `${error} ${groupKey(group)}`)) return;
    const id = named(group);
    // Other routers' groups on the same LAN are nothing to warn of.
    const level = error === 'vrid-error' ? 'debug' : 'warn';
    this.log[level]({ ...id, error, source }, 'a VRRP packet has failed a check');
    this.emit({ kind: 'error', id, error });
  }

  otherChecksum(spec: GroupSpec, { source: peer, checksum: theirs }: Advertisement): void {
    if (!this.#isDue(`checksum ${groupKey(spec)}`)) return;
    this.log.warn(
      { ...named(spec), peer, theirs, ours: spec.checksum },
      'a VRRP peer sends the other form of checksum, and may be discarding ours',
    );
  }

  fault(message: string, reason: string, group?: GroupId): void {
    if (this.#isDue(message)) this.log.warn({ ...(group && named(group)), reason }, message);
  }

  #isDue(key: string): boolean {
    const now = this.clock.now();
    if (now < (this.#quietUntil.get(key) ?? 0)) return false;
    this.#quietUntil.set(key, now + QUIET_MS);
    return true;
  }
}
