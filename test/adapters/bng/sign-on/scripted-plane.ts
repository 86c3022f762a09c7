import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import type {
  Command,
  Counts,
  Invitation,
  PortSpec,
  SessionSpec,
  ToControlPlane,
  ToUserPlane,
} from '../../../../adapters/bng/service-interface/messages.js';
import {
  callControlPlane,
  SessionChannel,
} from '../../../../adapters/bng/service-interface/session-channel.js';

const ZERO: Counts = ['0', '0', '0', '0'];
let lastEpoch = 0;

/** A user plane without a kernel. It keeps what it is given across channels, as a real one does. */
export class ScriptedPlane {
  ports: readonly PortSpec[] = [];
  readonly sessions = new Map<string, { spec?: SessionSpec; epoch: number; counts: Counts }>();
  /** Every VXLAN packet that it has been sent. */
  readonly packets: Buffer[] = [];
  readonly commands: Command[] = [];
  fault?: string;
  isReachable = true;
  refuse: (spec: SessionSpec) => string | null = () => null;
  onFrame: (frame: Buffer) => void = () => undefined;
  #channel?: SessionChannel<ToUserPlane, ToControlPlane>;
  #send: (packet: Buffer) => void = () => undefined;
  /** Commands wait for it. */
  #turn: Promise<unknown> = Promise.resolve();
  #isSilent = false;

  /** Those that it forwards for. */
  get specs(): SessionSpec[] {
    return [...this.sessions.values()].flatMap(({ spec }) => spec ?? []);
  }

  async follow(invitation: Invitation): Promise<void> {
    if (!this.isReachable) throw new Error('It cannot be reached.');
    const channel = new SessionChannel<ToUserPlane, ToControlPlane>(
      await callControlPlane(invitation),
    );
    this.#channel?.close();
    this.#channel = channel;
    const named = new Set<string>();
    const socket = createSocket('udp4', (packet) => {
      this.packets.push(packet);
      this.onFrame(packet.subarray(8));
    }).on('error', () => undefined);
    const beat = setInterval(() => this.#isSilent || this.#tellStatus(), 50);
    void channel.closed.then(() => {
      clearInterval(beat);
      if (this.#channel === channel) this.#send = () => undefined;
      socket.close();
    });
    channel.onMessage = (message) => {
      if (message.name !== 'welcome') {
        this.commands.push(message);
        this.#turn = this.#turn.then(() =>
          channel.send({ kind: 'answer', value: this.#obey(message, named) }),
        );
        return;
      }
      socket.connect(message.vxlanPort, invitation.address);
      void once(socket, 'connect').then(() => {
        this.#send = (packet) => socket.send(packet);
        const active = this.ports.filter(({ isActive }) => isActive).map((port) => port.interface);
        channel.send({ kind: 'hello', vxlanPort: socket.address().port, active });
      });
    };
  }

  /** As if a subscriber had sent it. */
  punt(frame: Buffer, port = this.ports[0]!): void {
    this.#send(Buffer.concat([Buffer.of(8, 0, 0, 0, 0, 0, port.vni, 0), frame]));
  }

  count(id: string, counts: readonly (number | bigint)[]): void {
    this.sessions.get(id)!.counts = counts.map(String) as unknown as Counts;
  }

  /** Returns how to go on. */
  pause({ silently = false } = {}): () => void {
    let resume!: () => void;
    this.#turn = new Promise<void>((resolve) => (resume = resolve));
    this.#isSilent = silently;
    return () => {
      this.#isSilent = false;
      resume();
    };
  }

  /** Until `isReachable` is set again. */
  cutOff(): void {
    this.isReachable = false;
    this.#channel?.close();
  }

  #tellStatus(): void {
    const ports = this.ports.map((port) => ({
      interface: port.interface,
      fault: this.fault,
      mtu: 1500,
      limited: 0,
    }));
    this.#channel?.send({ kind: 'status', ports });
  }

  #obey(command: Command, named: Set<string>): unknown {
    const { sessions } = this;
    const read = (id: string) => {
      const session = sessions.get(id);
      return session ? { epoch: session.epoch, counts: session.counts } : null;
    };
    switch (command.name) {
      case 'ports':
        this.ports = command.list;
        return this.#tellStatus();
      case 'set':
        return command.list.map((spec) => {
          const refusal = this.refuse(spec);
          named.add(spec.id);
          if (!refusal)
            sessions.set(spec.id, {
              epoch: ++lastEpoch,
              counts: ZERO,
              ...sessions.get(spec.id),
              spec,
            });
          return refusal;
        });
      case 'read':
        return command.list.map(read);
      case 'close':
        return command.list.map((id) => {
          named.add(id);
          delete sessions.get(id)?.spec;
          return read(id);
        });
      case 'delete':
        return command.list.forEach((id) => sessions.delete(id));
      case 'sweep':
        return [...sessions.keys()].forEach((id) => named.has(id) || sessions.delete(id));
    }
  }
}
