import type { IpFamily } from '../../system/linux/addresses.js';
import type { IpSocket } from '../../system/linux/sockets/ip-socket.js';
import { SendQueue } from '../../system/linux/sockets/send-queue.js';
import { SOL_SOCKET } from '../../system/linux/sockets/socket.js';
import { failedWith } from '../../system/linux/system-error.js';
import { LONGEST_PACKET } from '../packet.js';
import { bindSourcePort, type Outlet, type SourcePort } from './source-socket.js';

const PRIVATE_PORTS = 128;
const SO_SNDBUFFORCE = 32;
/** Packets that wait for dead neighbours count against it, and must not crowd out the rest. */
const SHARED_SEND_BUFFER = 64 << 20;

interface SharedPort {
  /** Equal for sockets that send alike. */
  readonly kind: string;
  readonly socket: IpSocket;
  readonly port: number;
  readonly queue: SendQueue;
  users: number;
}

/**
 * RFC 5881 4 would like a source port for each session, which costs a system call for each packet.
 * So the first sessions get their own, and the rest share one that sends in batches.
 */
export class Outlets {
  #private = 0;
  readonly #shared = new Set<SharedPort>();

  /**
   * `onRefused` hears of a packet that was taken for a batch, and then refused by the kernel.
   * `link` is that of a single-hop session.
   */
  open(family: IpFamily, onRefused: () => void, inherited?: SourcePort, link?: number): Outlet {
    const isShared = inherited ? inherited.isShared : this.#private >= PRIVATE_PORTS;
    const shared = isShared ? this.#sharedPort(family, inherited?.port, link) : undefined;
    return shared ? this.#share(shared, onRefused) : this.#own(family, inherited?.port, link);
  }

  /** Sends what is waiting for a batch. */
  flush(): void {
    for (const { queue } of this.#shared) queue.flush();
  }

  #sharedPort(family: IpFamily, inherited?: number, link?: number): SharedPort | undefined {
    // Only an IPv6 socket is bound to its link.
    const kind = `${family} ${family === 'ipv6' ? link : link !== undefined}`;
    for (const open of this.#shared) {
      if (open.kind === kind && open.port === (inherited ?? open.port)) return open;
    }
    const socket = openShared(family, inherited, link);
    if (!socket) return undefined;
    const queue = new SendQueue(socket, LONGEST_PACKET);
    return { kind, socket, port: socket.port, queue, users: 0 };
  }

  #own(family: IpFamily, inherited?: number, link?: number): Outlet {
    const socket = bindSourcePort(family, inherited, link);
    this.#private++;
    return {
      port: socket.port,
      fd: socket.fd,
      send: (message) => socket.send(message),
      close: () => {
        this.#private--;
        socket.close();
      },
    };
  }

  #share(shared: SharedPort, onRefused: () => void): Outlet {
    const { socket, port, queue } = shared;
    this.#shared.add(shared);
    shared.users++;
    return {
      port,
      fd: socket.fd,
      isShared: true,
      send(message) {
        queue.add(message, onRefused);
        return true;
      },
      close: () => {
        if (--shared.users > 0) return;
        queue.flush();
        socket.close();
        this.#shared.delete(shared);
      },
    };
  }
}

/** Undefined without the privilege to make its buffer large enough. */
function openShared(family: IpFamily, inherited?: number, link?: number): IpSocket | undefined {
  try {
    return bindSourcePort(family, inherited, link).setUp((bound) =>
      bound.setOption(SOL_SOCKET, SO_SNDBUFFORCE, SHARED_SEND_BUFFER),
    );
  } catch (thrown) {
    if (failedWith(thrown, 'EPERM')) return undefined;
    throw thrown;
  }
}

/** For `services.shared`. */
export const outlets = (): Outlets => new Outlets();
