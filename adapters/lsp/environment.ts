// What the state machines are given, so that tests can run them without sockets.
import type { Arrival, Demultiplexer } from '../bfd/sockets/demultiplexer.js';
import type { SourcePort } from '../bfd/sockets/source-socket.js';
import type { Clock, RandomSource } from '../runtime/engine/clock.js';
import type { LabelPath } from '../system/mpls/label-sender.js';
import type { LabelledDatagram } from '../system/mpls/packet.js';
import type { EchoMessage } from './packet/echo-message.js';
import type { LspEvent } from './spec.js';

export interface Environment {
  readonly clock: Clock;
  readonly random: RandomSource;
  readonly discriminators: Pick<
    Demultiplexer,
    'claimDiscriminator' | 'releaseDiscriminator' | 'deliver'
  >;
  nextIndex(): number;
  emit(event: LspEvent): void;
}

/** A BFD packet that came along an LSP. */
export interface LabelledArrival extends Arrival {
  readonly labels: readonly number[];
}

export const cameAlongLsp = (arrival: Arrival): arrival is LabelledArrival => 'labels' in arrival;

/** One group's share in the network. */
export interface IngressChannel {
  /** Echo replies come to this port, and reach the group by its Sender's Handle. */
  readonly replyPort: number;
  readonly handle: number;
  send(path: LabelPath, datagram: LabelledDatagram): boolean;
  close(): void;
}

export type ReplyListener = (reply: EchoMessage, responder: string) => void;

export type OpenChannel = (onReply: ReplyListener, inherited?: ChannelAddress) => IngressChannel;
export type ChannelAddress = Pick<IngressChannel, 'replyPort' | 'handle'>;

export interface ReturnAddress extends SourcePort {
  readonly source?: string;
}

/** How one session of an egress is routed back to its ingress. */
export interface ReturnPath extends ReturnAddress {
  send(bytes: Buffer): boolean;
  close(): void;
}

export interface ReceivedDatagram extends LabelledDatagram {
  readonly link: number;
}

export interface ReplyOptions {
  readonly routerAlert: boolean;
  readonly tos?: number;
}

export interface EgressNetwork {
  /** Whether a reply would not be routed back to the sender. */
  isMartian(request: ReceivedDatagram): boolean;
  reply(request: ReceivedDatagram, payload: Buffer, options: ReplyOptions): boolean;
  /** Undefined if no socket can be had. */
  openReturnPath(ingress: string, inherited?: ReturnAddress): ReturnPath | undefined;
  /** Hands an S-BFD probe to the reflector, if there is one. */
  reflect(probe: ReceivedDatagram): void;
}
