import type { IpFamily } from '../../system/linux/addresses.js';
import { ETHERTYPE } from '../../system/linux/ip-packet.js';
import { IpSocket } from '../../system/linux/sockets/ip-socket.js';
import { PacketSocket } from '../../system/linux/sockets/packet-socket.js';
import type { Socket } from '../../system/linux/sockets/socket.js';

export const ECHO_PORT = 3785;

/** Our Echo packets have no IP options. */
const IPV4_UDP_HEADERS = 28;
const LONGEST_ECHO = 128;

/** UDP to the Echo port. */
const IPV4_ECHO_FILTER = [
  [0x30, 0, 0, 9], // Load the protocol.
  [0x15, 0, 3, 17],
  [0x28, 0, 0, 22], // Load the destination port.
  [0x15, 0, 1, ECHO_PORT],
  [0x06, 0, 0, LONGEST_ECHO], // Accept.
  [0x06, 0, 0, 0], // Drop.
] as const;

interface Family {
  readonly sender: PacketSocket;
  readonly receiver: Socket;
  readonly expected: Map<string, (link: number) => void>;
}

/** The sockets that the Echo functions of all sessions share. They are open only while in use. */
export class EchoSockets {
  readonly #families = new Map<IpFamily, Family>();

  /** Reports each return of a packet with this payload, until `release`. */
  expect(family: IpFamily, payload: Buffer, onReturn: (link: number) => void) {
    const open = this.#families.get(family) ?? openFamily(family);
    const key = payload.toString('latin1');
    this.#families.set(family, open);
    open.expected.set(key, onReturn);
    const release = () => {
      open.expected.delete(key);
      if (open.expected.size > 0) return;
      open.sender.close();
      open.receiver.close();
      this.#families.delete(family);
    };
    return { sender: open.sender, release };
  }
}

function openFamily(family: IpFamily): Family {
  const expected: Family['expected'] = new Map();
  const deliver = (bytes: Buffer, start: number, link: number) =>
    expected.get(bytes.toString('latin1', start))?.(link);

  if (family === 'ipv4') {
    // Linux drops an IPv4 packet that comes from one of its own addresses, so it is taken below IP.
    const socket = new PacketSocket({ etherType: ETHERTYPE.ipv4 });
    socket.setUp(() => socket.attachFilter(IPV4_ECHO_FILTER));
    socket.receive(({ payload, link }) => deliver(payload, IPV4_UDP_HEADERS, link));
    return { sender: socket, receiver: socket, expected };
  }
  const receiver = new IpSocket({ family, protocol: 'udp', port: ECHO_PORT });
  receiver.receive(({ payload, link }) => deliver(payload, 0, link));
  try {
    return { sender: new PacketSocket(), receiver, expected };
  } catch (thrown) {
    receiver.close();
    throw thrown;
  }
}

/** For `services.shared`. */
export const echoSockets = (): EchoSockets => new EchoSockets();
