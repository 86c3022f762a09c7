import { randomBytes } from 'node:crypto';
import { createSocket, type Socket } from 'node:dgram';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Server, TLSSocket } from 'node:tls';
import type { Log } from '../../../../datastore/log.js';
import { messageOf } from '../../../../yang/error.js';
import { decodeVxlan, encodeVxlan } from '../../service-interface/frame.js';
import type { Invitation } from '../../service-interface/messages.js';
import { type Guest, serveUserPlanes } from '../../service-interface/session-channel.js';
import { Malformed } from '../malformed.js';
import { listenUdp } from '../../service-interface/udp.js';
import { type Tunnel, UserPlane } from './user-plane.js';

const FIRST_RETRY_MS = 200;
const LONGEST_RETRY_MS = 2000;
/** A user plane slows down or locks out a client that keeps failing to log in. */
const RETRY_LOGIN_MS = 30_000;
const INVITATION_MS = 20_000;

interface Pending extends Guest {
  fail(reason: string, isLogin?: boolean): void;
}

class LoginRefused extends Error {}

const keyOf = ({ address, port }: Tunnel) => `${port} ${address}`;

/** The ports on which user planes reach the control plane, and a channel to each of them. */
export class ServiceInterface {
  readonly counters = { frames: 0, malformed: 0 };
  /** Why it does not listen. */
  fault: string | undefined;
  readonly #planes = new Map<string, { plane: UserPlane; host: string; ending: AbortController }>();
  readonly #byTunnel = new Map<string, UserPlane>();
  readonly #pending = new Map<string, Pending>();
  #port = 0;
  #sockets: Promise<{ udp: Socket; tcp: Server }> | undefined;
  #udp: Socket | undefined;

  constructor(
    private readonly term: number,
    private readonly log: Log,
    private readonly invite: (userPlane: string, invitation: Invitation) => void,
  ) {}

  setPort(port: number): void {
    if (port === this.#port) return;
    this.#port = port;
    this.#stopListening();
    for (const { plane } of this.#planes.values()) plane.close('The service port has changed.');
  }

  get userPlanes(): UserPlane[] {
    return Array.from(this.#planes.values(), ({ plane }) => plane);
  }

  /** Keeps a channel to it open from now on. */
  userPlane(name: string, host: string): UserPlane {
    const known = this.#planes.get(name);
    if (known && known.host !== host) known.plane.close('Its address has changed.');
    if (known) return Object.assign(known, { host }).plane;
    const entry = { plane: new UserPlane(name), host, ending: new AbortController() };
    this.#planes.set(name, entry);
    void this.#keep(entry);
    return entry.plane;
  }

  drop(plane: UserPlane): void {
    const entry = this.#planes.get(plane.name);
    if (entry?.plane !== plane) return;
    this.#planes.delete(plane.name);
    entry.ending.abort();
    plane.close();
    if (this.#planes.size === 0) this.#stopListening();
  }

  invitationFailed(identity: string, reason: string, isLogin: boolean): void {
    this.#pending.get(identity)?.fail(reason, isLogin);
  }

  /** A frame that cannot be sent is as one that was lost. */
  send({ tunnel }: UserPlane, vni: number, frame: Buffer): void {
    if (tunnel) this.#udp?.send(encodeVxlan(vni, frame), tunnel.port, tunnel.address);
  }

  async #keep(entry: { plane: UserPlane; host: string; ending: AbortController }): Promise<void> {
    const { plane, ending } = entry;
    for (let failures = 0; !ending.signal.aborted; failures++) {
      let [pause, tunnel] = [Math.min(LONGEST_RETRY_MS, FIRST_RETRY_MS * 2 ** failures), ''];
      const earlier = plane.reason;
      try {
        const { udp, tcp } = await this.#listen();
        const socket = await this.#call(
          plane.name,
          entry.host,
          (tcp.address() as AddressInfo).port,
        );
        if (ending.signal.aborted) return void socket.destroy();
        await plane.serve(socket, udp.address().port, () => {
          this.#byTunnel.set((tunnel = keyOf(plane.tunnel as Tunnel)), plane);
          [failures, pause] = [0, FIRST_RETRY_MS];
          this.log.info({ userPlane: plane.name }, 'the service interface is open');
        });
      } catch (error) {
        plane.reason = messageOf(error);
        if (error instanceof LoginRefused) pause = RETRY_LOGIN_MS;
      }
      this.#byTunnel.delete(tunnel);
      if (!ending.signal.aborted && (tunnel || plane.reason !== earlier)) {
        this.log.warn({ userPlane: plane.name, reason: plane.reason }, 'no service interface');
      }
      await sleep(pause, undefined, { signal: ending.signal }).catch(() => undefined);
    }
  }

  async #call(name: string, host: string, port: number): Promise<TLSSocket> {
    const address = await ownAddressTowards(host);
    const [identity, key] = [randomBytes(16).toString('hex'), randomBytes(32).toString('hex')];
    let timer: NodeJS.Timeout | undefined;
    return new Promise<TLSSocket>((arrive, reject) => {
      const fail = (reason: string, isLogin = false) =>
        reject(new (isLogin ? LoginRefused : Error)(reason));
      timer = setTimeout(fail, INVITATION_MS, 'It did not follow the invitation.').unref();
      this.#pending.set(identity, { key, arrive, fail });
      this.invite(name, { term: this.term, address, port, identity, key });
    }).finally(() => {
      clearTimeout(timer);
      this.#pending.delete(identity);
    });
  }

  #listen(): Promise<{ udp: Socket; tcp: Server }> {
    return (this.#sockets ??= this.#open().catch((cause: unknown) => {
      this.#sockets = undefined;
      this.fault = `The service port ${this.#port} cannot be opened: ${messageOf(cause)}.`;
      throw new Error(this.fault, { cause });
    }));
  }

  async #open() {
    const udp = await listenUdp(this.#port, (packet, from) => this.#receive(packet, from));
    const tcp = serveUserPlanes((identity) => this.#pending.get(identity));
    try {
      await once(tcp.listen(this.#port), 'listening');
    } catch (error) {
      udp.close();
      throw error;
    }
    tcp.on('error', (error: Error) => this.log.warn({ reason: error.message }, 'a call was lost'));
    [this.#udp, this.fault] = [udp, undefined];
    return { udp, tcp };
  }

  #stopListening(): void {
    const sockets = this.#sockets;
    this.#sockets = this.#udp = this.fault = undefined;
    sockets
      ?.then(({ udp, tcp }) => {
        if (this.#udp === udp) this.#udp = undefined;
        udp.close();
        tcp.close();
      })
      .catch(() => undefined);
  }

  /** Only a user plane with a channel is heard. */
  #receive(packet: Buffer, from: Tunnel): void {
    const plane = this.#byTunnel.get(keyOf(from));
    if (!plane) return;
    this.counters.frames++;
    try {
      const vxlan = decodeVxlan(packet);
      if (!vxlan) throw new Malformed('it is not VXLAN');
      plane.ports.get(vxlan.vni)?.receive(vxlan.frame);
    } catch (error) {
      this.counters.malformed++;
      if (!(error instanceof Malformed))
        this.log.error({ reason: messageOf(error) }, 'a frame was dropped');
    }
  }
}

/** Each agent of a cluster has its own, so it is not configured. Nothing is sent. */
async function ownAddressTowards(host: string): Promise<string> {
  const { address, family } = await lookup(host);
  const socket = createSocket(family === 6 ? 'udp6' : 'udp4');
  try {
    socket.connect(1, address);
    await once(socket, 'connect');
    return socket.address().address;
  } finally {
    socket.close();
  }
}
