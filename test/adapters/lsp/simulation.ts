import { Demultiplexer } from '../../../adapters/bfd/sockets/demultiplexer.js';
import { MULTIHOP_PORT } from '../../../adapters/bfd/spec.js';
import { Egress } from '../../../adapters/lsp/egress/egress.js';
import type {
  Environment,
  ReplyListener,
  ReplyOptions,
} from '../../../adapters/lsp/environment.js';
import { SessionGroup } from '../../../adapters/lsp/ingress/session-group.js';
import { decodeEcho, LSP_PING_PORT } from '../../../adapters/lsp/packet/echo-message.js';
import type { EgressPolicy, EgressSpec, GroupSpec, LspEvent } from '../../../adapters/lsp/spec.js';
import {
  decodeLabelled,
  encodeLabelled,
  type LabelledDatagram,
} from '../../../adapters/system/mpls/packet.js';
import { FakeClock } from '../../support/fake-clock.js';
import { Random } from '../../support/random.js';
import { FAST } from '../bfd/simulation.js';

export const [INGRESS, EGRESS] = ['192.0.2.1', '192.0.2.2'];
export const FEC = '198.51.100.2/32';
export const EXTENDED = 31740;

export const POLICY: EgressPolicy = {
  terms: FAST,
  maxSessions: 1024,
  maxSessionsPerFec: 256,
  removalDelay: 60_000,
};
const EGRESS_SPEC: EgressSpec = {
  labels: new Map([
    [FEC, 100],
    ['198.51.100.3/32', 200],
    ['198.51.100.4/32', 3],
  ]),
  ...{ extendedType: EXTENDED, allowedSources: [], maxRequestRate: 1000, bfd: POLICY },
};
const GROUP_SPEC: GroupSpec = {
  ...{ fec: FEC, fecType: 'ldp', path: { labels: [100], toward: EGRESS }, source: INGRESS },
  ...{ terms: FAST, instances: [{ id: 1 }], pingInterval: 60_000 },
};

export const instances = (...ids: number[]) => ids.map((id) => ({ id }));

/** A production ingress and egress on a fake clock, a millisecond apart. */
export class Lsp {
  readonly clock = new FakeClock();
  readonly events: LspEvent[] = [];
  /** What the ingress sent, and what the egress routed back. */
  readonly forward: LabelledDatagram[] = [];
  readonly back: Buffer[] = [];
  readonly replies: (ReplyOptions & { payload: Buffer })[] = [];
  readonly reflected: LabelledDatagram[] = [];
  readonly near = this.#environment();
  readonly far = this.#environment();
  readonly egress: Egress;
  openPaths = 0;
  loses: (datagram: LabelledDatagram) => boolean = () => false;
  readonly #inFlight: (() => void)[] = [];
  #onReply?: ReplyListener;

  constructor(spec: Partial<EgressSpec> = {}) {
    this.egress = new Egress(this.far, {
      isMartian: ({ source }) => source.startsWith('224.'),
      reflect: (probe) => this.reflected.push(probe),
      reply: (_, payload, options) => {
        this.replies.push({ ...options, payload });
        return this.#later(() => this.#onReply?.(decodeEcho(payload)!, EGRESS));
      },
      openReturnPath: () => {
        this.openPaths++;
        const send = (view: Buffer) => {
          const bytes = Buffer.from(view);
          this.back.push(bytes);
          return this.#later(() => this.routeToIngress(Buffer.from(bytes)));
        };
        return { source: EGRESS, port: 50000, send, close: () => this.openPaths-- };
      },
    });
    this.configureEgress(spec);
  }

  configureEgress(spec: Partial<EgressSpec>): void {
    this.egress.configure({ ...EGRESS_SPEC, ...spec });
  }

  /** Starts a group, and gives it five seconds. */
  start(spec: Partial<GroupSpec> = {}): SessionGroup {
    const send = (_: unknown, view: LabelledDatagram) => {
      const datagram = decodeLabelled(encodeLabelled(view), view.labels.length > 0)!;
      this.forward.push({ ...view, payload: Buffer.from(view.payload) });
      return this.loses(view) || this.#later(() => this.egress.receive({ ...datagram, link: 2 }));
    };
    const group = new SessionGroup(this.near, { ...GROUP_SPEC, ...spec }, (onReply) => {
      this.#onReply = onReply;
      return { replyPort: 50001, handle: 7, send, close: () => undefined };
    });
    this.clock.advance(5000);
    return group;
  }

  /** Changes a group, and gives it five seconds. The records start afresh. */
  change(group: SessionGroup, spec: Partial<GroupSpec>): void {
    this.forget();
    group.configure({ ...group.spec, ...spec });
    this.clock.advance(5000);
  }

  forget(): void {
    for (const record of [this.events, this.forward, this.back, this.replies]) record.length = 0;
  }

  /** Hands the egress a datagram, by default an echo request. Returns the reply, if any. */
  inject(payload: Buffer, more: Partial<LabelledDatagram> = {}): Buffer | undefined {
    const before = this.replies.length;
    this.egress.receive({
      ...{ source: INGRESS, destination: '127.0.0.1', labels: [100], labelTtl: 255, link: 2 },
      ...{ sourcePort: 50001, destinationPort: LSP_PING_PORT, payload, ...more },
    });
    return this.replies[before]?.payload;
  }

  routeToIngress(payload: Buffer, source = EGRESS): void {
    const arrival = { payload, source, destination: INGRESS, link: 2, ttl: 250 };
    this.near.discriminators.deliver({ ...arrival, family: 'ipv4' }, MULTIHOP_PORT);
  }

  get sessions() {
    return [...this.egress.table.byIndex.values()];
  }

  get requests() {
    const pings = this.forward.filter(({ destinationPort }) => destinationPort === LSP_PING_PORT);
    return pings.map(({ payload }) => decodeEcho(payload)!);
  }

  get removals() {
    return this.events.flatMap((event) => (event.kind === 'removed' ? [event.reason] : []));
  }

  changesAt(role: string) {
    const changes = this.events.filter(
      (each) => each.kind === 'state' && each.session.role === role,
    );
    return changes.map(({ session }) => session.state);
  }

  #later(deliver: () => void): true {
    // Timers with one deadline run in any order, and a wire keeps it.
    this.#inFlight.push(deliver);
    this.clock.timer(() => this.#inFlight.shift()!()).setAfter(1);
    return true;
  }

  #environment(): Environment {
    const random = new Random(1);
    let index = 0;
    return {
      clock: this.clock,
      random: () => random.below(1e6) / 1e6,
      discriminators: new Demultiplexer(),
      nextIndex: () => ++index,
      emit: (event) => this.events.push(event),
    };
  }
}
