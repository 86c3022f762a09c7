import type { Saved } from '../../runtime/engine/engine.js';
import type { EgressNetwork, Environment } from '../environment.js';
import type { ExtendedEntry, OperationStatus } from '../packet/extended-tlv.js';
import { LabelMap } from '../packet/fec.js';
import type { EgressPolicy, EgressSpec, RemovalReason } from '../spec.js';
import { type EgressOwner, EgressSession, type Origin } from './session.js';

type Outcome = EgressSession | Exclude<OperationStatus, 'success'>;

/** The sessions that ingresses have asked for: RFC 7726 2.1 and 2.3. */
export class EgressTable implements EgressOwner {
  labelMap = new LabelMap(new Map());
  readonly byIndex = new Map<number, EgressSession>();
  readonly #byFec = new Map<string, Set<EgressSession>>();
  #policy?: EgressPolicy;

  constructor(
    private readonly environment: Environment,
    private readonly network: EgressNetwork,
  ) {}

  configure({ labels, bfd }: Pick<EgressSpec, 'labels' | 'bfd'>): void {
    this.labelMap = new LabelMap(labels);
    this.#policy = bfd;
    for (const session of this.byIndex.values()) {
      const hasFec = labels.has(session.origin.fec);
      if (bfd && hasFec) {
        session.follow(bfd);
      } else {
        session.sayAdminDown();
        this.remove(session, hasFec ? 'disabled' : 'fec-removed');
      }
    }
  }

  /** Finds the session, or makes it. Undefined if policy forbids that. */
  bootstrap(origin: Origin): EgressSession | undefined {
    const known = this.#find(origin);
    known?.renew();
    return known ?? this.#create(origin);
  }

  /** Carries out an entry of the extended TLV, and acknowledges it. */
  operate(fec: string, ingress: string, entry: ExtendedEntry): ExtendedEntry {
    const { instance, discriminator } = entry;
    const origin = { fec, ingress, discriminator };
    const isCreate = entry.operation === 'create';
    const outcome = isCreate ? this.#identify(origin, instance) : this.#delete(origin, instance);
    const operation = isCreate ? 'create-ack' : 'delete-ack';
    return typeof outcome === 'string'
      ? { operation, instance, status: outcome, discriminator: 0 }
      : { operation, instance, status: 'success', discriminator: outcome.discriminator };
  }

  remove(session: EgressSession, reason: RemovalReason): void {
    const { fec } = session.origin;
    const siblings = this.#byFec.get(fec);
    siblings?.delete(session);
    if (siblings?.size === 0) this.#byFec.delete(fec);
    this.byIndex.delete(session.index);
    this.environment.emit({ kind: 'removed', session: session.status(), reason });
    session.close();
  }

  save() {
    return Array.from(this.byIndex.values(), (session) => session.save());
  }

  restore(saved: Saved<EgressTable>): void {
    for (const each of saved) this.#open(each.origin, each);
  }

  #from({ fec, ingress }: Origin): EgressSession[] {
    return [...(this.#byFec.get(fec) ?? [])].filter(({ origin }) => origin.ingress === ingress);
  }

  #find(wanted: Origin): EgressSession | undefined {
    return this.#from(wanted).find(({ origin }) => origin.discriminator === wanted.discriminator);
  }

  #create(origin: Origin): EgressSession | undefined {
    const policy = this.#policy;
    if (!policy || this.byIndex.size >= policy.maxSessions) return undefined;
    const siblings = this.#byFec.get(origin.fec)?.size ?? 0;
    return siblings < policy.maxSessionsPerFec ? this.#open(origin) : undefined;
  }

  #open(origin: Origin, inherited?: Saved<EgressSession>): EgressSession | undefined {
    const policy = this.#policy;
    const path = policy && this.network.openReturnPath(origin.ingress, inherited?.path);
    if (!path) return undefined;
    const session = new EgressSession(this.environment, this, origin, path, policy);
    if (inherited) session.restore(inherited);
    const siblings = this.#byFec.get(origin.fec) ?? new Set();
    this.#byFec.set(origin.fec, siblings.add(session));
    this.byIndex.set(session.index, session);
    return session;
  }

  /** A session that the plain TLV made gets its identifier, and goes on (section 6 of the draft). */
  #identify(origin: Origin, instance: number): Outcome {
    const known = this.#find(origin);
    if ((known?.instance ?? instance) !== instance) return 'conflict';
    const holder = this.#from(origin).find((each) => each.instance === instance && each !== known);
    // The ingress has restarted. A discriminator cannot change while Up (RFC 7726 2.4).
    if (holder?.state === 'up') return 'conflict';
    if (holder) this.remove(holder, 'replaced');
    const session = this.bootstrap(origin);
    if (session) session.instance = instance;
    return session ?? 'no-resources';
  }

  #delete(origin: Origin, instance: number): Outcome {
    const session = this.#find(origin);
    if (session?.instance !== instance) return 'not-found';
    // LSP Ping has no authentication, so it may not end a session that has.
    if (session.state === 'up' && this.#policy?.terms.authentication) return 'conflict';
    this.remove(session, 'deleted');
    return session;
  }
}
