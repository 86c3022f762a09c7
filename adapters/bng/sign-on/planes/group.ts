import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { formatMac } from '../../../system/linux/addresses.js';
import { encodeFrame } from '../../service-interface/frame.js';
import type { Host, PortSpec, Reading, SessionSpec } from '../../service-interface/messages.js';
import { type GroupConfig, type GroupState, type Notify, TAKEOVER } from '../model.js';
import { LOCAL } from '../spec.js';
import type { Port, UserPlane } from './user-plane.js';

/** After a start, how long one user plane waits for the other, which may be serving already. */
const GRACE_MS = 5000;
/** How long last counters are waited for if the group's other user plane has given its own. */
const SHORT_WAIT_MS = 10_000;
const POLL_MS = 250;
const REPLAYED_AT_ONCE = 250;

/** A session, as its group knows it. */
export interface Resident {
  readonly id: string;
  /** Whether user planes are to have it, if only for its counters. */
  readonly isInstalled: boolean;
  readonly isOver: boolean;
  readonly spec: Omit<SessionSpec, 'interface'>;
  note(reading: Reading | null): void;
  /** Why the serving user plane does not forward for it. */
  refusal?: string;
}

export interface Member {
  readonly role: 'primary' | 'standby';
  readonly plane: UserPlane;
  readonly interface: string;
  readonly vni: number;
}

export interface GroupSurroundings {
  readonly notify: Notify;
  send(plane: UserPlane, vni: number, frame: Buffer): void;
  receive(group: Group, frame: Buffer): void;
}

/** Local and unicast. */
const macFor = (name: string) =>
  formatMac(createHash('sha256').update(name).digest().fill(0x02, 0, 1).subarray(0, 6));

/** The subscribers of one access network, and the one or two user planes that are on it. */
export class Group {
  readonly residents = new Set<Resident>();
  gatewayMac = '';
  lastFailure: string | undefined;
  #members: readonly Member[] = [];
  #active: Member | undefined;
  #grace: NodeJS.Timeout | undefined;
  #takeovers = 0;

  constructor(
    public config: GroupConfig,
    private readonly around: GroupSurroundings,
  ) {}

  get name(): string {
    return this.config.name;
  }

  get members(): readonly Member[] {
    return this.#members;
  }

  /** The one that forwards, if it can be reached and its interface works. */
  get serving(): Member | undefined {
    return this.#active && !faultOf(this.#active) ? this.#active : undefined;
  }

  get mtu(): number | undefined {
    return this.#active?.plane.statuses.get(this.#active.interface)?.mtu;
  }

  /** Resolves when the user planes that have left have given their last counters. */
  async configure(config: GroupConfig, members: readonly Member[]): Promise<void> {
    const left = this.#members.filter((old) => !members.some(({ plane }) => plane === old.plane));
    this.config = config;
    this.gatewayMac = config['gateway-mac']?.toLowerCase() ?? macFor(config.name);
    this.#members = members;
    const successor = members.find(({ plane }) => plane === this.#active?.plane);
    this.#active = successor ?? (members.length === 1 || this.#active ? members[0] : undefined);
    const evict = async (plane: UserPlane, resident: Resident) => {
      resident.note(await plane.ask('close', resident.id));
      await plane.ask('delete', resident.id);
    };
    const installed = left.length > 0 ? [...this.residents].filter((each) => each.isInstalled) : [];
    await Promise.allSettled(
      left.flatMap(({ plane }) => installed.map((each) => evict(plane, each))),
    );
  }

  portOf(member: Member): Port {
    const spec = (): PortSpec => {
      const { 'port-rate': port, 'line-rate': line, 'host-rate': host } = this.config.limits;
      const { interface: name, vni } = member;
      const isActive = member === this.#active;
      return {
        interface: name,
        vni,
        gatewayMac: this.gatewayMac,
        isActive,
        limits: { port, line, host },
      };
    };
    return {
      get spec() {
        return spec();
      },
      greet: (isActive) => void (isActive && (this.#active ??= member)),
      replay: () => this.#replay(member),
      review: () => this.#review(),
      receive: (frame) => void (member === this.#active && this.around.receive(this, frame)),
    };
  }

  send(host: Host, etherType: number, payload: Buffer, destination = host.mac): void {
    if (!this.#active) return;
    const frame = encodeFrame({
      destination,
      source: this.gatewayMac,
      tags: host.tags,
      etherType,
      payload,
    });
    this.around.send(this.#active.plane, this.#active.vni, frame);
  }

  /** Resolves once the session is forwarded for. A standby gets it too, and is not waited for. */
  async install(resident: Resident): Promise<void> {
    const { serving } = this;
    for (const member of this.#members) {
      if (member !== serving && member.plane.isConnected)
        this.#set(member, resident).catch(() => undefined);
    }
    if (!serving) throw new Error(`No user plane serves. ${this.state.reason ?? ''}`.trim());
    await this.#set(serving, resident);
    if (resident.refusal !== undefined)
      throw new Error(`The user plane refused it. ${resident.refusal}`);
  }

  /** Has the resident note its counters. False if the serving user plane has not given them. */
  async read(resident: Resident): Promise<boolean> {
    const { serving } = this;
    const reading = await serving?.plane.ask('read', resident.id).catch(() => null);
    resident.note(reading ?? null);
    return Boolean(reading);
  }

  /** Stops the session everywhere, and has it note its last counters. */
  async close(resident: Resident, patienceMs: number): Promise<void> {
    const closeAt = async ({ plane }: Member) => {
      for (;;) {
        const reading = await plane.ask('close', resident.id).catch(() => undefined);
        if (reading !== undefined) return resident.note(reading);
        const hasOther = this.#members.some((member) => member.plane.isConnected);
        const limit = hasOther ? Math.min(SHORT_WAIT_MS, patienceMs) : patienceMs;
        if (performance.now() > plane.lostAt + limit) return;
        await sleep(POLL_MS, undefined, { ref: false });
      }
    };
    await Promise.all(this.#members.map(closeAt));
  }

  /** A user plane that misses this deletes the session when it is back. */
  forget(resident: Resident): void {
    this.residents.delete(resident);
    if (!resident.isInstalled) return;
    for (const { plane } of this.#members) {
      if (plane.isConnected) plane.ask('delete', resident.id).catch(() => undefined);
    }
  }

  /** Returns why it cannot be done. */
  switchOver(): string | undefined {
    const other = this.#members.find((member) => member !== this.#active);
    if (!other || !this.config.standby) return 'The group has no standby.';
    if (!isReady(other)) return `${titleOf(other)} is not ready. ${faultOf(other) ?? ''}`.trim();
    this.#activate(other, 'An operator asked for it.');
    return undefined;
  }

  get state(): GroupState {
    const faults = this.#members.flatMap((member) => {
      const fault =
        faultOf(member) ??
        (member.plane.isInSync
          ? member.plane.statuses.get(member.interface)?.warning
          : 'It is being sent its sessions.');
      return fault ? `${titleOf(member)}: ${fault}` : [];
    });
    const limited = this.#members.map(
      (each) => each.plane.statuses.get(each.interface)?.limited ?? 0,
    );
    return {
      serving: this.serving?.role ?? 'none',
      reason: faults.join(' ') || undefined,
      'gateway-mac': this.gatewayMac,
      takeovers: String(this.#takeovers),
      'limited-frames': String(limited.reduce((sum, count) => sum + count, 0)),
      'last-failure': this.lastFailure,
    };
  }

  async #set(member: Member, resident: Resident): Promise<void> {
    const refusal = await member.plane.ask('set', {
      ...resident.spec,
      interface: member.interface,
    });
    if (member === this.#active) resident.refusal = refusal ?? undefined;
  }

  async #replay(member: Member): Promise<void> {
    const { plane } = member;
    const send = async (resident: Resident) => {
      if (resident.isOver) return resident.note(await plane.ask('close', resident.id));
      await this.#set(member, resident);
      // It may have forwarded while it was out of reach.
      if (member !== this.#active) resident.note(await plane.ask('read', resident.id));
    };
    let some: Promise<void>[] = [];
    for (const resident of [...this.residents]) {
      if (!resident.isInstalled || !this.residents.has(resident)) continue;
      if (some.push(send(resident)) < REPLAYED_AT_ONCE) continue;
      await Promise.all(some);
      some = [];
    }
    await Promise.all(some);
  }

  /** The active one stays so until it fails: to go back would be a second interruption. */
  #review(): void {
    const [active, ready] = [this.#active, this.#members.filter(isReady)];
    const [first] = ready;
    if (!first || (active && !faultOf(active))) return;
    if (active) return this.#activate(first, `${titleOf(active)}: ${faultOf(active)}`);
    if (ready.length === this.#members.length) return this.#activate(first);
    if (this.#grace) return;
    this.#grace = setTimeout(() => {
      const member = this.#members.find(isReady);
      this.#grace = undefined;
      if (member && !this.#active) this.#activate(member);
    }, GRACE_MS).unref();
  }

  #activate(member: Member, reason?: string): void {
    const former = this.#active;
    this.#active = member;
    for (const { plane } of this.#members) void plane.sendPorts();
    if (!former) return;
    this.#takeovers++;
    this.around.notify(TAKEOVER, { group: this.name, serving: member.role, reason });
    // Its counters have stopped, and would otherwise be read only when each session ends.
    if (former.plane.isResponsive) this.#replay(former).catch(() => undefined);
  }
}

const titleOf = ({ plane }: Member) => (plane.name === LOCAL ? 'The local user plane' : plane.name);

function faultOf({ plane, interface: name }: Member): string | undefined {
  if (!plane.isConnected) return plane.reason;
  return plane.isResponsive ? plane.statuses.get(name)?.fault : 'It is silent.';
}

const isReady = (member: Member) =>
  member.plane.isInSync && member.plane.statuses.has(member.interface) && !faultOf(member);
