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
  readonly #shared = new Map<IpFamily, SharedPort>();

  /** `onRefused` hears of a packet that was taken for a batch, and then refused by the kernel. */
  open(family: IpFamily, onRefused: () => void, inherited?: SourcePort): Outlet {
    const isShared = inherited ? inherited.isShared : this.#private >= PRIVATE_PORTS;
    const shared = isShared ? this.#sharedPort(family, inherited?.port) : undefined;
    return shared ? this.#share(family, shared, onRefused) : this.#own(family, inherited?.port);
  }

  /** Sends what is waiting for a batch. */
  flush(): void {
    for (const { queue } of this.#shared.values()) queue.flush();
  }

  #sharedPort(family: IpFamily, inherited?: number): SharedPort | undefined {
    const open = this.#shared.get(family);
    return open && open.port === (inherited ?? open.port) ? open : openShared(family, inherited);
  }

  #own(family: IpFamily, inherited?: number): Outlet {
    const socket = bindSourcePort(family, inherited);
    this.#private++;
    return {
      port: socket.port,
      send: (message) => socket.send(message),
      close: () => {
        this.#private--;
        socket.close();
      },
    };
  }

  #share(family: IpFamily, shared: SharedPort, onRefused: () => void): Outlet {
    const { socket, port, queue } = shared;
    this.#shared.set(family, shared);
    shared.users++;
    return {
      port,
      isShared: true,
      send(message) {
        queue.add(message, onRefused);
        return true;
      },
      close: () => {
        if (--shared.users > 0) return;
        queue.flush();
        socket.close();
        if (this.#shared.get(family) === shared) this.#shared.delete(family);
      },
    };
  }
}

/** Undefined without the privilege to make its buffer large enough. */
function openShared(family: IpFamily, inherited?: number): SharedPort | undefined {
  try {
    const socket = bindSourcePort(family, inherited).setUp((bound) =>
      bound.setOption(SOL_SOCKET, SO_SNDBUFFORCE, SHARED_SEND_BUFFER),
    );
    return { socket, port: socket.port, queue: new SendQueue(socket, LONGEST_PACKET), users: 0 };
  } catch (thrown) {
    if (failedWith(thrown, 'EPERM')) return undefined;
    throw thrown;
  }
}

/** For `services.shared`. */
export const outlets = (): Outlets => new Outlets();
