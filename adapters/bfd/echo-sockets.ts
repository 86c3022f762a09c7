import type { IpFamily } from '../linux/addresses.js';
import { ETHERTYPE } from '../linux/ip-packet.js';
import { addressOf } from '../linux/libc.js';
import { IpSocket } from '../linux/sockets/ip-socket.js';
import { PacketSocket } from '../linux/sockets/packet-socket.js';
import { type Socket, SOL_SOCKET } from '../linux/sockets/socket.js';

export const ECHO_PORT = 3785;

const SO_ATTACH_FILTER = 26;
/** Our Echo packets have no IP options. */
const IPV4_UDP_HEADERS = 28;
const LONGEST_ECHO = 128;

/** Classic BPF, as [code, jump if true, jump if false, operand]: UDP to the Echo port. */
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
    const socket = new PacketSocket({ etherType: ETHERTYPE.ipv4 }).setUp(attachFilter);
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

function attachFilter(socket: Socket): void {
  // struct sock_fprog, and after it the instructions that it points to.
  const program = Buffer.alloc(16 + 8 * IPV4_ECHO_FILTER.length);
  program.writeUInt16LE(IPV4_ECHO_FILTER.length);
  program.writeBigUInt64LE(addressOf(program) + 16n, 8);
  IPV4_ECHO_FILTER.forEach(([code, ifTrue, ifFalse, operand], index) => {
    program.set([code, 0, ifTrue, ifFalse], 16 + 8 * index);
    program.writeUInt32LE(operand, 20 + 8 * index);
  });
  socket.setOption(SOL_SOCKET, SO_ATTACH_FILTER, program.subarray(0, 16));
}

/** For `services.shared`. */
export const echoSockets = (): EchoSockets => new EchoSockets();
