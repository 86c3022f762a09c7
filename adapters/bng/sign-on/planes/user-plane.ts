import { setImmediate as nextTurn } from 'node:timers/promises';
import type { TLSSocket } from 'node:tls';
import {
  type Command,
  type Commands,
  type PortSpec,
  type PortStatus,
  STATUS_INTERVAL_MS,
  type ToControlPlane,
  type ToUserPlane,
} from '../../service-interface/messages.js';
import { SessionChannel } from '../../service-interface/session-channel.js';

const MOST_IN_COMMAND = 250;
/** After this long a channel is given up, and the user plane is invited anew. */
const DEAD_MS = 10_000;

/** A group's interface on this user plane. */
export interface Port {
  readonly spec: PortSpec;
  /** A new channel has opened, and the user plane has said whether it serves the interface. */
  greet(isActive: boolean): void;
  /** Sends every session, and resolves when the user plane has them. */
  replay(): Promise<void>;
  /** The user plane's health, or the interface's, is not what it was. */
  review(): void;
  receive(frame: Buffer): void;
}

type Bulk = 'set' | 'read' | 'close' | 'delete';
type Given<Name extends Bulk> = Parameters<Commands[Name]>[0][number];
type Answer<Name extends Bulk> =
  ReturnType<Commands[Name]> extends (infer Each)[] ? Each : undefined;

interface Batch {
  readonly name: Command['name'];
  readonly list: unknown[];
  readonly answer: Promise<unknown>;
  settle(answer: unknown): void;
}

/** Where its VXLAN packets come from, and go to. */
export interface Tunnel {
  readonly address: string;
  readonly port: number;
}

/** The control plane's end of the session channel to one user plane. */
export class UserPlane {
  /** By VNI. */
  ports: ReadonlyMap<number, Port> = new Map();
  statuses: ReadonlyMap<string, PortStatus> = new Map();
  tunnel: Tunnel | undefined;
  /** Why there is no channel. */
  reason = 'It has not been reached yet.';
  /** It has had every session since the channel opened. */
  isInSync = false;
  lostAt = performance.now();
  silenceLimitMs = Infinity;
  #channel: SessionChannel<ToControlPlane, ToUserPlane> | undefined;
  #unsent: Batch[] = [];
  #unanswered: Batch[] = [];
  /** Counted in ticks, so that a stall of this process is not taken for the peer's. */
  #silentMs = 0;
  #replays = 0;

  constructor(readonly name: string) {}

  get isConnected(): boolean {
    return this.tunnel !== undefined && !this.#channel?.socket.destroyed;
  }

  get isResponsive(): boolean {
    return this.isConnected && this.#silentMs < this.silenceLimitMs;
  }

  /** Resolves when the channel has closed. */
  async serve(socket: TLSSocket, vxlanPort: number, onHello: () => void): Promise<void> {
    const channel = (this.#channel = new SessionChannel<ToControlPlane, ToUserPlane>(socket));
    this.#silentMs = 0;
    channel.onMessage = (message) => {
      this.#hear(message);
      if (message.kind === 'hello') onHello();
    };
    channel.send({ name: 'welcome', vxlanPort });
    const watch = setInterval(() => this.#tick(), STATUS_INTERVAL_MS);
    this.reason = await channel.closed;
    clearInterval(watch);
    this.#channel = this.tunnel = undefined;
    this.isInSync = false;
    this.statuses = new Map();
    this.lostAt = performance.now();
    for (const batch of [...this.#unanswered.splice(0), ...this.#unsent.splice(0)]) {
      batch.settle(Promise.reject(new Error(this.reason)));
    }
    this.#review();
  }

  close(reason?: string): void {
    this.#channel?.close(reason);
  }

  /** Joins others of its kind in one command. It fails if the channel does. */
  async ask<Name extends Bulk>(name: Name, given: Given<Name>): Promise<Answer<Name>> {
    const last = this.#unsent.at(-1);
    const batch =
      last?.name === name && last.list.length < MOST_IN_COMMAND ? last : this.#begin(name, []);
    const index = batch.list.push(given) - 1;
    return ((await batch.answer) as Answer<Name>[] | undefined)?.[index] as Answer<Name>;
  }

  /** If this fails, the next channel starts with it anyway. */
  async sendPorts(): Promise<void> {
    const specs = Array.from(this.ports.values(), ({ spec }) => spec);
    if (this.isConnected) await this.#begin('ports', specs).answer.catch(() => undefined);
  }

  /** Brings the user plane to exactly what it should have. Sign-ons go on meanwhile. */
  async synchronize(): Promise<void> {
    const [replay, channel] = [++this.#replays, this.#channel];
    const isCurrent = () => replay === this.#replays && channel === this.#channel;
    if (!this.isConnected) return;
    try {
      await this.sendPorts();
      for (const port of this.ports.values()) if (isCurrent()) await port.replay();
      if (!isCurrent()) return;
      await this.#begin('sweep', []).answer;
      this.isInSync = true;
      this.#review();
    } catch (error) {
      channel?.close((error as Error).message);
    }
  }

  #begin(name: Batch['name'], list: unknown[]): Batch {
    if (!this.isConnected) throw new Error(this.reason);
    let settle!: Batch['settle'];
    const answer = new Promise((resolve) => (settle = resolve));
    const batch = { name, list, answer, settle };
    if (this.#unsent.push(batch) === 1) void nextTurn().then(() => this.#flush());
    return batch;
  }

  #flush(): void {
    for (const batch of this.#unsent.splice(0)) {
      this.#unanswered.push(batch);
      this.#channel?.send({ name: batch.name, list: batch.list } as Command);
    }
  }

  #hear(message: ToControlPlane): void {
    const wasResponsive = this.isResponsive;
    this.#silentMs = 0;
    if (message.kind === 'answer') {
      const { value, error } = message;
      this.#unanswered
        .shift()
        ?.settle(error === undefined ? value : Promise.reject(new Error(error)));
    } else if (message.kind === 'hello') {
      const { vxlanPort: port, active } = message;
      if (!(Number.isInteger(port) && port > 0 && port < 65_536))
        throw new Error('Its port is wrong.');
      this.tunnel = { address: this.#channel?.socket.remoteAddress ?? '', port };
      for (const each of this.ports.values()) each.greet(active.includes(each.spec.interface));
      void this.synchronize();
    } else if (message.ports) {
      this.statuses = new Map(message.ports.map((status) => [status.interface, status]));
    }
    if (!wasResponsive || 'ports' in message) this.#review();
  }

  #tick(): void {
    const wasResponsive = this.isResponsive;
    this.#silentMs += STATUS_INTERVAL_MS;
    if (wasResponsive && !this.isResponsive) this.#review();
    if (this.#silentMs > Math.max(DEAD_MS, this.silenceLimitMs))
      this.close('It has fallen silent.');
  }

  #review(): void {
    for (const port of this.ports.values()) port.review();
  }
}
