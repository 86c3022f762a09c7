import type { Socket } from 'node:dgram';
import { once } from 'node:events';
import type { TLSSocket } from 'node:tls';
import { messageOf } from '../../../../yang/error.js';
import { decodeVxlan, encodeVxlan } from '../../service-interface/frame.js';
import {
  type Command,
  STATUS_INTERVAL_MS,
  type ToControlPlane,
  type ToUserPlane,
} from '../../service-interface/messages.js';
import { SessionChannel } from '../../service-interface/session-channel.js';
import { udpSocket } from '../../service-interface/udp.js';
import type { Forwarder } from './forwarder.js';

const SHORTEST_FRAME = 14;
/** So that a channel to a control plane that has vanished comes to an end. */
const KEEP_ALIVE_MS = 10_000;

/** The user plane's end of one session channel, and of the VXLAN tunnel beside it. */
export class ControlLink {
  readonly closed: Promise<string>;
  readonly #channel: SessionChannel<ToUserPlane, ToControlPlane>;
  /** Once it is connected. */
  #tunnel: Socket | undefined;
  #lastStatus = '';

  constructor(
    socket: TLSSocket,
    private readonly forwarder: Forwarder,
    /** After each sweep. */
    private readonly onSwept: () => void,
  ) {
    forwarder.table.channelOpened(socket.remoteAddress);
    const channel = (this.#channel = new SessionChannel(socket.setKeepAlive(true, KEEP_ALIVE_MS)));
    channel.onMessage = (message) => {
      if (message.name !== 'welcome') return this.#obey(message);
      this.#openTunnel(message.vxlanPort).catch((error: unknown) =>
        channel.close(messageOf(error)),
      );
    };
    const timer = setInterval(() => this.#tunnel && this.tellStatus(), STATUS_INTERVAL_MS);
    this.closed = channel.closed.finally(() => clearInterval(timer));
  }

  /** While the channel is open. */
  get peer(): string | undefined {
    return this.#tunnel && this.#channel.socket.remoteAddress;
  }

  punt(vni: number, frame: Buffer): void {
    this.#tunnel?.send(encodeVxlan(vni, frame));
  }

  tellStatus(): void {
    const ports = this.forwarder.ports.statuses();
    const [last, now] = [this.#lastStatus, (this.#lastStatus = JSON.stringify(ports))];
    this.#channel.send({ kind: 'status', ports: now === last ? undefined : ports });
  }

  close(): void {
    this.#tunnel = undefined;
    this.#channel.close();
  }

  /** It is connected, so nobody else's packets reach it. */
  async #openTunnel(port: number): Promise<void> {
    const { localAddress, remoteAddress, remoteFamily } = this.#channel.socket;
    const tunnel = udpSocket(remoteFamily === 'IPv6' ? 'udp6' : 'udp4', (packet) =>
      this.#deliver(packet),
    );
    void this.closed.then(() => {
      this.#tunnel = undefined;
      tunnel.close();
    });
    const connected = once(
      tunnel.on('error', () => undefined),
      'connect',
    );
    tunnel.bind(0, localAddress, () => tunnel.connect(port, remoteAddress));
    await connected;
    if (this.#channel.socket.destroyed) return;
    this.#tunnel = tunnel;
    this.#channel.send({
      kind: 'hello',
      vxlanPort: tunnel.address().port,
      active: this.forwarder.ports.activeNames,
    });
  }

  #deliver(packet: Buffer): void {
    const { ports } = this.forwarder;
    const vxlan = this.#tunnel && decodeVxlan(packet);
    const port = vxlan && ports.withVni(vxlan.vni);
    if (port && vxlan.frame.length >= SHORTEST_FRAME) ports.send(port, vxlan.frame);
  }

  #obey({ name, list }: Command): void {
    try {
      const { commands } = this.forwarder;
      if (!Object.hasOwn(commands, name))
        throw new Error(`The command "${name}" is not known here.`);
      const value = commands[name](list as never);
      if (name === 'ports') this.tellStatus();
      this.#channel.send({ kind: 'answer', value });
      if (name === 'sweep') this.onSwept();
    } catch (error) {
      this.#channel.send({ kind: 'answer', error: messageOf(error) });
    }
  }
}
