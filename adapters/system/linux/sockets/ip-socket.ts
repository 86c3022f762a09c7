import { ADDRESS_FAMILY, type IpFamily } from '../addresses.js';
import { Datagram, socketAddress } from './datagram.js';
import { IP_OPTIONS } from './ip-options.js';
import {
  type ListenOptions,
  SO_REUSEADDR,
  SOCK_DGRAM,
  SOCK_RAW,
  Socket,
  SOL_SOCKET,
} from './socket.js';
import { succession } from './succession.js';

const SO_BINDTOIFINDEX = 62;
const IPV6_V6ONLY = 26;
const MCAST_JOIN_GROUP = 42;
const MCAST_LEAVE_GROUP = 45;
/** RFC 6335 6. */
const FIRST_DYNAMIC_PORT = 49152;

export interface IpSocketOptions {
  readonly family: IpFamily;
  /** UDP, or the number of the IP protocol for a raw socket. */
  readonly protocol: 'udp' | number;
  /** The local address. It need not be assigned yet. */
  readonly address?: string;
  readonly port?: number;
  /** The index of the only link to use. */
  readonly link?: number;
  readonly ttl?: number;
  /** The whole TOS or traffic class octet. */
  readonly trafficClass?: number;
  readonly reuseAddress?: boolean;
  /** A predecessor of this process has the port. That goes without saying for a well-known one. */
  readonly isInherited?: boolean;
}

/** UDP or raw IP, with what node:dgram hides: the TTL, link and destination of each datagram. */
export class IpSocket extends Socket {
  readonly family: IpFamily;
  /** A raw IPv4 socket is handed the IP header too. */
  readonly #receivesHeader: boolean;

  constructor(options: IpSocketOptions) {
    const { family, protocol } = options;
    const isUdp = protocol === 'udp';
    super(ADDRESS_FAMILY[family], isUdp ? SOCK_DGRAM : SOCK_RAW, isUdp ? 0 : protocol);
    this.family = family;
    this.#receivesHeader = !isUdp && family === 'ipv4';
    this.setUp(() => this.#configure(options));
  }

  get port(): number {
    return this.localAddress().readUInt16BE(2);
  }

  /** As `listen`, with each message decoded. The payload starts after the IP header. */
  receive(onDatagram: (datagram: Datagram) => void, options?: ListenOptions): () => void {
    return this.listen((message) => {
      const { payload } = message;
      const data = this.#receivesHeader
        ? payload.subarray((payload.readUInt8() & 15) * 4)
        : payload;
      onDatagram(new Datagram(this.family, data, message));
    }, options);
  }

  joinGroup(group: string, link: number): void {
    this.setOption(IP_OPTIONS[this.family].level, MCAST_JOIN_GROUP, groupRequest(group, link));
  }

  leaveGroup(group: string, link: number): void {
    this.setOption(IP_OPTIONS[this.family].level, MCAST_LEAVE_GROUP, groupRequest(group, link));
  }

  override close(options?: { inBackground?: boolean }): void {
    succession.ports.delete(this);
    super.close(options);
  }

  #configure(options: IpSocketOptions) {
    const { protocol, address, port, link, ttl, trafficClass, reuseAddress, isInherited } = options;
    const names = IP_OPTIONS[this.family];
    const set = (name: number, value: number | undefined) => {
      if (value !== undefined) this.setOption(names.level, name, value);
    };
    set(names.receivePacketInfo, 1);
    set(names.receiveTtl, 1);
    set(names.freeBind, 1);
    set(names.multicastLoop, 0);
    set(names.unicastTtl, ttl);
    set(names.multicastTtl, ttl);
    set(names.trafficClass, trafficClass);
    if (this.family === 'ipv6' && protocol === 'udp') set(IPV6_V6ONLY, 1);
    if (reuseAddress) this.setOption(SOL_SOCKET, SO_REUSEADDR, 1);
    if (link !== undefined) this.setOption(SOL_SOCKET, SO_BINDTOIFINDEX, link);
    if (protocol !== 'udp' && address === undefined) return;
    const local = address ?? (this.family === 'ipv4' ? '0.0.0.0' : '::');
    const name = port ? `${local} port ${port}` : local;
    const bind = () => this.bind(socketAddress({ address: local, port, link }), name);
    if (!port || reuseAddress) return bind();
    succession.ports.add(this);
    if (isInherited || port < FIRST_DYNAMIC_PORT) succession.bind(this, bind);
    else bind();
  }
}

/** struct group_req. */
function groupRequest(group: string, link: number): Buffer {
  const request = Buffer.alloc(136);
  request.writeUInt32LE(link);
  request.set(socketAddress({ address: group }), 8);
  return request;
}
