import type { Saved } from '../../runtime/engine/engine.js';
import type { ControlPacket } from '../../bfd/packet.js';
import type { Arrival, DropReason } from '../../bfd/sockets/demultiplexer.js';
import { MULTIHOP_PORT, SINGLE_HOP_PORT, sourcePort } from '../../bfd/spec.js';
import { familyOf } from '../../system/linux/addresses.js';
import { LABEL, type LabelledDatagram, randomLoopback } from '../../system/mpls/packet.js';
import { cameAlongLsp, type Environment, type IngressChannel } from '../environment.js';
import type { OperationStatus } from '../packet/extended-tlv.js';
import { LspSession } from '../session.js';
import type { GroupSpec, IngressStatus, InstanceSpec, PingResult } from '../spec.js';

/** What a session reads from its group, as it is at the time. */
export interface Group {
  readonly spec: GroupSpec;
  readonly channel: IngressChannel;
  onStateChange(): void;
}

/** The end of a session that sends along the LSP. */
export class IngressSession extends LspSession {
  acknowledgement?: OperationStatus;
  /** The Sequence Number of the last echo request, until it is answered. */
  awaited?: number;
  #loopback: string;
  #port: number;
  #peer?: { readonly address: string; readonly discriminator: number };
  #result?: PingResult;
  #requests = 0;
  #replies = 0;

  constructor(
    environment: Environment,
    private readonly group: Group,
    public instance: InstanceSpec,
  ) {
    super(environment, group.spec.terms);
    this.#loopback = randomLoopback(familyOf(group.spec.source), environment.random);
    // Nothing comes back to the port, so it needs no socket.
    this.#port = sourcePort(this.index);
  }

  /** Sends with this session's labels and addresses, which choose among equal-cost paths. */
  sendAlong(
    udp: Omit<LabelledDatagram, 'labels' | 'labelTtl' | 'source' | 'destination'>,
  ): boolean {
    const { path, source } = this.group.spec;
    const { entropyLabel, destination = this.#loopback } = this.instance;
    const labels = entropyLabel
      ? [...path.labels, LABEL.entropyIndicator, entropyLabel]
      : path.labels;
    return this.group.channel.send(path, { ...udp, labels, labelTtl: 255, source, destination });
  }

  noteRequest(sequence: number): void {
    if (this.awaited !== undefined) this.#conclude(undefined);
    this.awaited = sequence;
    this.#requests++;
  }

  noteReply(result: PingResult): void {
    this.awaited = undefined;
    this.#replies++;
    this.#conclude(result);
  }

  override status(): IngressStatus {
    const { acknowledgement } = this;
    const ping = { requests: this.#requests, replies: this.#replies, result: this.#result };
    return { ...super.status(), ...ping, acknowledgement };
  }

  override save() {
    return {
      ...super.save(),
      acknowledgement: this.acknowledgement,
      awaited: this.awaited,
      loopback: this.#loopback,
      port: this.#port,
      peer: this.#peer,
      result: this.#result,
      requests: this.#requests,
      replies: this.#replies,
    };
  }

  override restore(saved: Saved<IngressSession>): void {
    this.acknowledgement = saved.acknowledgement;
    this.awaited = saved.awaited;
    this.#loopback = saved.loopback;
    this.#port = saved.port;
    this.#peer = saved.peer;
    this.#result = saved.result;
    this.#requests = saved.requests;
    this.#replies = saved.replies;
    super.restore(saved);
  }

  protected identity() {
    const { fec, source } = this.group.spec;
    return {
      ...({ role: 'ingress', fec, source } as const),
      instance: this.instance.id,
      peer: this.#peer?.address,
      mplsDestination: this.instance.destination ?? this.#loopback,
      sourcePort: this.#port,
      destinationPort: SINGLE_HOP_PORT,
    };
  }

  protected send(payload: Buffer): boolean {
    return this.sendAlong({ sourcePort: this.#port, destinationPort: SINGLE_HOP_PORT, payload });
  }

  /** RFC 5884 7: the egress answers over IP or along an LSP, and is the same for as long as Up. */
  protected take(packet: ControlPacket, arrival: Arrival, port: number): DropReason | undefined {
    if (port !== MULTIHOP_PORT && !cameAlongLsp(arrival)) return 'wrong-path';
    const known = this.#peer;
    if (known?.address !== arrival.source || known.discriminator !== packet.myDiscriminator) {
      if (this.state === 'up') return 'wrong-path';
      this.#peer = { address: arrival.source, discriminator: packet.myDiscriminator };
    }
    if (this.session.receive(packet, arrival.payload)) return undefined;
    this.#peer = known;
    return 'authentication-failed';
  }

  protected onStateChange(): void {
    this.group.onStateChange();
  }

  #conclude(result: PingResult | undefined): void {
    const isNews = result?.code !== this.#result?.code;
    this.#result = result;
    if (isNews) this.environment.emit({ kind: 'ping', session: this.status(), result });
  }
}
