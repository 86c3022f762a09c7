// The server of RFC 2131 4.3.
import { BROADCAST_MAC, parseIp } from '../../../system/linux/addresses.js';
import { ETHERTYPE } from '../../../system/linux/ip-packet.js';
import { addressIn } from '../../../system/linux/prefixes.js';
import { udpPacket } from '../../../system/linux/udp-packet.js';
import { decodeLine, type Line } from '../line.js';
import { insist } from '../malformed.js';
import { type Option, u32, valueOf } from '../options.js';
import { dnsServersOf, type Origin } from '../origin.js';
import type { Lease } from '../sessions/record.js';
import type { Session } from '../sessions/session.js';
import {
  addressOption,
  decodeRequest,
  type Dhcp4Message,
  echoedOptions,
  encodeReply,
  OPTION,
  PORT,
  TYPE,
  UNSPECIFIED,
} from './dhcp4-packet.js';
import type { Ipoe } from './ipoe.js';

const KIND = 'ipv4-address';
const BROADCAST = '255.255.255.255';
const TTL = 64;

interface Request extends Dhcp4Message {
  readonly origin: Origin;
  readonly line: Line;
  readonly requested?: string;
  readonly serverId?: string;
}

/** The gateway's address is the server's too. */
export class Dhcp4Server {
  constructor(private readonly ipoe: Ipoe) {}

  /** Throws at once for a malformed message. */
  receive(origin: Origin, payload: Buffer): Promise<void> | undefined {
    const message = decodeRequest(payload);
    const request: Request = Object.assign(message, {
      origin,
      line: decodeLine(valueOf(message.options, OPTION.relayAgent)),
      requested: addressOption(message, OPTION.requestedAddress),
      serverId: addressOption(message, OPTION.serverId),
    });
    const { relay = [] } = origin.group.config.ipoe;
    // Behind a relay, a client that renews writes to the server itself.
    const isRelayed =
      relay.includes(request.giaddr) ||
      (relay.length > 0 && request.giaddr === UNSPECIFIED && request.ciaddr !== UNSPECIFIED);
    insist(
      isRelayed || (request.giaddr === UNSPECIFIED && request.chaddr === origin.host.mac),
      'it speaks for another host',
    );

    if (request.type === TYPE.discover) return this.#discover(request);
    if (request.type === TYPE.request) return this.#request(request);
    const { sessions } = this.ipoe;
    const session = this.#sessionOf(request);
    const lease = session?.record.leases[KIND];
    const isDeclined = request.type === TYPE.decline;
    if (
      !session ||
      !lease ||
      addressIn(lease.prefix) !== (isDeclined ? request.requested : request.ciaddr)
    )
      return undefined;
    if (request.type === TYPE.inform) return void answer(request, TYPE.ack, lease);
    if (!isDeclined && request.type !== TYPE.release) return undefined;
    return sessions.release(session, KIND, isDeclined ? 'user-error' : 'user-request', {
      isDeclined,
    });
  }

  #sessionOf({ origin, line, chaddr }: Request): Session | undefined {
    return this.ipoe.sessionOf(origin, line, chaddr);
  }

  async #discover(request: Request): Promise<void> {
    const { sessions } = this.ipoe;
    const session = await this.ipoe.signOn(request.origin, request.line, request.chaddr);
    const lease =
      session && sessions.offer(session, KIND, request.requested && `${request.requested}/32`);
    if (lease) answer(request, TYPE.offer, lease, sessions.leaseTimeOf(session));
  }

  /** RFC 2131 4.3.2. This server is the only one on its link, so it corrects a client that it does not know. */
  async #request(request: Request): Promise<void> {
    const { sessions } = this.ipoe;
    const { origin, line, chaddr, ciaddr, serverId } = request;
    const wanted = `${request.requested ?? ciaddr}/32`;
    const isRenewal = ciaddr !== UNSPECIFIED;
    const session = isRenewal
      ? this.#sessionOf(request)
      : await this.ipoe.signOn(origin, line, chaddr);
    if (!session && !isRenewal) return;
    const lease = isRenewal
      ? session?.record.leases[KIND]
      : session && sessions.offer(session, KIND, wanted);
    // It has taken another server's offer, and ours runs out.
    if (serverId !== undefined && serverId !== lease?.gateway) return;
    if (!session || lease?.prefix !== wanted)
      return refuse(request, lease?.gateway ?? this.#gatewayOf(origin));
    const seconds = sessions.leaseTimeOf(session);
    const isBound = await sessions.bind(session, { [KIND]: lease }, seconds);
    if (isBound) answer(request, TYPE.ack, lease, seconds);
    else if (session.isOver) refuse(request, lease.gateway);
  }

  #gatewayOf({ group }: Origin): string | undefined {
    return this.ipoe.sessions.leases.poolsFor(group.config, KIND)[0]?.gateway;
  }
}

/** Without a lease time, it answers an Inform. */
function answer(request: Request, type: number, lease: Lease, seconds?: number): void {
  const { prefix, gateway = UNSPECIFIED, maskLength = 32 } = lease;
  const servers = dnsServersOf(request.origin.group, 'ipv4').map(parseIp);
  const options: Option[] = [
    [OPTION.subnetMask, u32(2 ** 32 - 2 ** (32 - maskLength))],
    [OPTION.router, parseIp(request.giaddr === UNSPECIFIED ? gateway : request.giaddr)],
  ];
  if (servers.length > 0) options.push([OPTION.dnsServer, Buffer.concat(servers)]);
  if (seconds !== undefined) {
    // RFC 2131 4.4.5.
    options.push(
      [OPTION.leaseTime, u32(seconds)],
      [OPTION.renewalTime, u32(seconds * 0.5)],
      [OPTION.rebindingTime, u32(seconds * 0.875)],
    );
  }
  send(request, gateway, type, seconds === undefined ? UNSPECIFIED : addressIn(prefix), options);
}

function refuse(request: Request, server: string | undefined): void {
  if (server !== undefined) send(request, server, TYPE.nak, UNSPECIFIED, []);
}

/** RFC 2131 4.1, and table 3. */
function send(
  request: Request,
  source: string,
  type: number,
  yiaddr: string,
  own: readonly Option[],
): void {
  const { origin, xid, giaddr, chaddr } = request;
  const ciaddr = type === TYPE.ack ? request.ciaddr : UNSPECIFIED;
  const wantsBroadcast = request.wantsBroadcast || type === TYPE.nak;
  const options = [[OPTION.serverId, parseIp(source)] as const, ...own, ...echoedOptions(request)];
  const message = encodeReply({
    type,
    xid,
    wantsBroadcast,
    ciaddr,
    yiaddr,
    giaddr,
    chaddr,
    options,
  });

  const known = [giaddr, ciaddr].find((address) => address !== UNSPECIFIED);
  const destination = known ?? (wantsBroadcast ? BROADCAST : yiaddr);
  const destinationPort = giaddr === UNSPECIFIED ? PORT.client : PORT.server;
  const headers = { source, destination, ttl: TTL, sourcePort: PORT.server, destinationPort };
  const mac = destination === BROADCAST ? BROADCAST_MAC : origin.host.mac;
  origin.group.send(origin.host, ETHERTYPE.ipv4, udpPacket(headers, message), mac);
}
