import { NO_AUTHENTICATION } from '../../../adapters/bfd/authentication/authentication.js';
import { Session } from '../../../adapters/bfd/session/session.js';
import { Partnership } from '../../../adapters/redundancy/partnership.js';
import type { PeerSpec, ServiceSpec } from '../../../adapters/redundancy/spec.js';
import { servicesOf } from '../../../adapters/redundancy/translate.js';
import { FakeClock } from '../../support/fake-clock.js';
import { Random } from '../../support/random.js';
import { decoded } from '../bfd/simulation.js';

export interface Plan {
  readonly id: number;
  readonly primary: string;
  readonly backup: string;
  readonly revertive?: boolean;
}

export const NODES = ['1', '2', '3'];

/** Production partnerships and BFD sessions of three nodes, on a fake clock. */
export class Cluster {
  readonly clock = new FakeClock();
  readonly changes: { node: string; id: number; state: string; reason: string }[] = [];
  readonly packets: { from: string; to: string; bytes: Buffer }[] = [];
  /** Nodes that are cut off. */
  readonly isolated = new Set<string>();
  /** Nodes that send the diagnostic for twice the multiplier after it changes, and only as backup. */
  readonly terse = new Set<string>();
  loss = 0;
  readonly #repeats = new Map<string, { said: string; count: number }>();
  readonly #brokenLinks = new Set<string>();
  readonly #ends = new Map<string, { partnership: Partnership; session: Session }>();
  #lastDiscriminator = 0;

  constructor(
    private readonly failover: PeerSpec['failover'],
    readonly plans: Plan[],
    private readonly random = new Random(1),
  ) {}

  /** Starts a new record, and returns once things have settled. */
  run(action: () => unknown = () => {}): void {
    this.changes.length = this.packets.length = 0;
    action();
    this.clock.advance(10_000);
  }

  /** Starts nodes, or gives running ones the plans as they now are. */
  start(...nodes: string[]): void {
    for (const node of nodes) {
      const specs = servicesOf({
        ...{ 'local-node': node, failover: this.failover },
        ...{ 'out-lived-diagnostic': 30, 'startup-wait': 5 },
        bfd: { interface: 'eth0', 'local-multiplier': 3, 'min-interval': 100_000 },
        node: NODES.map((name) => ({ name, address: `192.0.2.${name}` })),
        service: this.plans.map((plan) => ({
          ...{ revertive: false, enabled: true, interface: `${node}/${plan.id}` },
          ...plan,
        })),
      });
      for (const spec of specs) this.#end(node, spec).partnership.set(spec);
    }
  }

  kill(node: string): void {
    for (const [key, { partnership, session }] of this.#endsOf(node)) {
      partnership.close();
      session.close();
      this.#ends.delete(key);
    }
  }

  setLink(node: string, id: number, isUp: boolean): void {
    if (isUp) this.#brokenLinks.delete(`${node}/${id}`);
    else this.#brokenLinks.add(`${node}/${id}`);
    for (const [, { partnership }] of this.#endsOf(node)) partnership.review();
  }

  /** For each plan, the nodes that are active. */
  get active(): string[] {
    const holds = (node: string, id: number) =>
      this.#endsOf(node).some(([, { partnership }]) =>
        partnership.services.some((each) => each.id === id && each.state === 'active'),
      );
    return this.plans.map(({ id }) => NODES.filter((node) => holds(node, id)).join(''));
  }

  /** The kinds of Up packet that were sent: the diagnostic, and the payload in hex. */
  said(from: string, to: string): string[] {
    const kinds = this.packets
      .filter((each) => each.from === from && each.to === to && each.bytes[1] >> 6 === 3)
      .map(({ bytes }) => `${bytes[0] & 31} ${bytes.toString('hex', bytes[3])}`.trim());
    return [...new Set(kinds)];
  }

  #endsOf(node: string) {
    return [...this.#ends].filter(([key]) => key.startsWith(node));
  }

  #end(node: string, { peer }: ServiceSpec) {
    const known = this.#ends.get(node + peer.name);
    if (known) return known;
    const { clock } = this;
    const partnership = new Partnership(peer, {
      clock,
      linkIsUp: (name) => !this.#brokenLinks.has(name),
      onServiceChange: ({ id }, standing) => this.changes.push({ node, id, ...standing }),
      onPeerChange: () => {},
    });
    const session: Session = new Session(
      {
        ...{ clock, discriminator: ++this.#lastDiscriminator },
        random: () => this.random.below(1e6) / 1e6,
        transport: { send: (bytes) => this.#send(node, peer.name, Buffer.from(bytes)) },
        onStateChange: () => partnership.onSessionState(session.state),
      },
      peer.session,
    );
    session.authentication = partnership.signal.extension(NO_AUTHENTICATION);
    this.#ends.set(node + peer.name, { partnership, session });
    return { partnership, session };
  }

  /** What is left of a packet if its sender does no more than the draft demands. */
  #abridged(from: string, to: string, bytes: Buffer): Buffer {
    const isUp = bytes[1] >> 6 === 3;
    const said = `${isUp} ${bytes[0]} ${bytes.toString('hex', bytes[3])}`;
    const last = this.#repeats.get(from + to);
    const count = last?.said === said ? last.count + 1 : 1;
    this.#repeats.set(from + to, { said, count });
    const { services = [] } = this.#ends.get(from + to)?.partnership ?? {};
    const hasTakenOver = this.plans.some(
      ({ id, backup }) =>
        backup === from && services.some((each) => each.id === id && each.state === 'active'),
    );
    if (!isUp || (hasTakenOver && count <= 2 * bytes[2])) return bytes;
    return Buffer.concat([Buffer.of(bytes[0] & 0xe0), bytes.subarray(1, bytes[3])]);
  }

  #send(from: string, to: string, whole: Buffer): boolean {
    const bytes = this.terse.has(from) ? this.#abridged(from, to, whole) : whole;
    this.packets.push({ from, to, bytes });
    const deliver = () => {
      const packet = decoded(bytes);
      const session = this.#ends.get(to + from)?.session;
      const ours = [0, session?.variables.localDiscriminator];
      if (ours.includes(packet.yourDiscriminator)) session?.receive(packet, bytes);
    };
    const isLost =
      this.isolated.has(from) || this.isolated.has(to) || this.random.chance(this.loss);
    if (!isLost) this.clock.timer(deliver).setAfter(1);
    return true;
  }
}
