import { randomInt } from 'node:crypto';
import { demultiplexer } from '../../bfd/sockets/demultiplexer.js';
import { bindSourcePort } from '../../bfd/sockets/source-socket.js';
import { MULTIHOP_PORT } from '../../bfd/spec.js';
import type { EngineServices } from '../../runtime/engine/engine.js';
import type { IpFamily } from '../../system/linux/addresses.js';
import { labelSender } from '../../system/mpls/label-sender.js';
import type { ChannelAddress, IngressChannel, ReplyListener } from '../environment.js';
import { decodeEcho } from '../packet/echo-message.js';

const RECEIVE_BUFFER = 1 << 20;

interface Port {
  readonly number: number;
  /** By Sender's Handle. */
  readonly listeners: Map<number, ReplyListener>;
  close(): void;
}

/** The sockets that all the groups of an ingress share. They are open only while in use. */
export class IngressSockets {
  readonly #ports = new Map<IpFamily, Port>();

  constructor(private readonly services: EngineServices) {}

  /** Throws if a socket cannot be had. */
  open(family: IpFamily, onReply: ReplyListener, inherited?: ChannelAddress): IngressChannel {
    const open = this.#ports.get(family);
    const fits = open && open.number === (inherited?.replyPort ?? open.number);
    const port = fits ? open : this.#openPort(family, inherited?.replyPort);
    const sender = this.services.shared(labelSender);
    let handle = inherited?.handle ?? randomInt(2 ** 32);
    while (port.listeners.has(handle)) handle = randomInt(2 ** 32);
    this.#ports.set(family, port);
    port.listeners.set(handle, onReply);
    return {
      replyPort: port.number,
      handle,
      send: (path, datagram) => sender.send(path, datagram),
      close: () => {
        if (!port.listeners.delete(handle) || port.listeners.size > 0) return;
        port.close();
        if (this.#ports.get(family) === port) this.#ports.delete(family);
      },
    };
  }

  #openPort(family: IpFamily, inherited?: number): Port {
    const listeners: Port['listeners'] = new Map();
    const releases: (() => void)[] = [];
    const close = () => releases.forEach((release) => release());
    try {
      releases.push(this.services.shared(labelSender).hold());
      const control = this.services.shared(demultiplexer).listen(family, MULTIHOP_PORT);
      releases.push(() => control.release());
      const socket = bindSourcePort(family, inherited);
      releases.push(() => socket.close());
      socket.setReceiveBuffer(RECEIVE_BUFFER);
      socket.receive(({ payload, source }) => {
        const reply = decodeEcho(payload);
        if (reply) listeners.get(reply.handle)?.(reply, source);
      });
      return { number: socket.port, listeners, close };
    } catch (thrown) {
      close();
      throw thrown;
    }
  }
}
