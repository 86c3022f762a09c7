// The explicit mode of draft-tanaka-pce-stateful-pce-mbb-05, section 5.2.
import { isKnownMetric } from './attributes.js';
import { flags, hasBit, u32, valueOf } from './packet/bytes.js';
import { MESSAGE, SETUP_TYPE } from './packet/codes.js';
import { type Association, type Hop, kilobitsOf, type PcepObject } from './packet/objects.js';
import { PathSearch } from './path-search.js';
import type { Peer } from './peer.js';
import { NotSignalled } from './pending-requests.js';
import { type Instance, isUp, type Report, type ReportedLsp, UNSIGNALLED } from './reported-lsp.js';
import { lspKey, type Settings } from './spec.js';

/** What the T or D flag of a report's TRIAL-LSP TLV says (6.2). */
export function stepShownBy(groups: readonly Association[], settings: Settings): Report['step'] {
  const { tlvs = [] } = groups.find(({ type }) => type === settings.trialGroupType) ?? {};
  const bits = valueOf(tlvs, settings.trialTlvType)?.[3] ?? 0;
  if (hasBit(bits, 0)) return 'trial';
  return hasBit(bits, 1) ? 'switch-over' : undefined;
}

export const trialGroupOf = (
  lsp: ReportedLsp | undefined,
  settings: Settings,
): Association | undefined =>
  [...(lsp?.associations.values() ?? [])].find(({ type }) => type === settings.trialGroupType);

/** Gives out association IDs in turn, so that two requests in flight never share one. */
export class GroupIds {
  #last = 0;

  next(isTaken: (id: number) => boolean): number {
    for (let tries = 0; tries < 0xfffe; tries++) {
      this.#last = (this.#last % 0xfffe) + 1;
      if (!isTaken(this.#last)) return this.#last;
    }
    throw new Error('Every association ID is in use');
  }
}

interface TrialOutcome extends Pick<Instance, 'lspId' | 'status'> {
  readonly problem?: string;
}

const failedTrial = (problem: string, lspId = UNSIGNALLED): TrialOutcome => ({
  lspId,
  status: 'down',
  problem,
});

/** The steps for one LSP. Each ends when the router has answered, and throws if it refuses. */
export class MakeBeforeBreak {
  readonly #lsp: ReportedLsp;
  readonly #settings: Settings;

  constructor(
    private readonly peer: Peer,
    name: string,
    private readonly ids: GroupIds,
  ) {
    const lsp = peer.lsps.byName.get(name);
    this.#settings = peer.host.settings;
    const type = this.#settings.trialGroupType;
    if (peer.state !== 'up') throw new Error(`The session with ${peer.address} is not up`);
    if (!lsp?.delegated) throw new Error(`${peer.address} has not delegated the LSP "${name}"`);
    if (lsp.setupType !== SETUP_TYPE['rsvp-te']) throw new Error('Trial LSPs need RSVP-TE');
    // A router that lists no types may still support it (RFC 8697 4.1.1).
    if (peer.session?.remote?.associationTypes?.includes(type) === false) {
      throw new Error(`${peer.address} does not support association type ${type}`);
    }
    this.#lsp = lsp;
  }

  /** 5.2.1. Returns the association ID. */
  async associate(): Promise<number> {
    const existing = trialGroupOf(this.#lsp, this.#settings);
    if (existing) return existing.id;
    const { groups } = this.peer.host;
    const { trialGroupType: type, address: source } = this.#settings;
    const base = { kind: 'association', type, source, tlvs: [] } as const;
    const id = this.ids.next((each) => groups.has({ ...base, id: each }));
    await this.#update({ ...base, id }, this.#lsp.working);
    if (!trialGroupOf(this.#lsp, this.#settings)) {
      throw new Error('The router did not report the LSP in the group');
    }
    return id;
  }

  /** 5.2.2. Without hops, the best path is computed. That it cannot be signalled is a result. */
  async signalTrial(addresses: readonly string[]): Promise<TrialOutcome> {
    const group = this.#group();
    const hops = addresses.length > 0 ? addresses.map((address) => ({ address })) : this.#compute();
    try {
      const { lsp } = await this.#update(group, { lspId: UNSIGNALLED, hops }, 'trial');
      const lspId = lsp.identifiers?.lspId ?? UNSIGNALLED;
      const trial = this.#lsp.instances.get(lspId);
      return trial?.trial ? trial : failedTrial('the router did not set up a trial LSP', lspId);
    } catch (thrown) {
      if (thrown instanceof NotSignalled) return failedTrial(thrown.message, thrown.lspId);
      throw thrown;
    }
  }

  /** 5.2.3. */
  async switchOver(lspId: number): Promise<void> {
    const group = this.#group();
    const trial = this.#lsp.instances.get(lspId);
    if (!trial?.trial) throw new Error(`There is no trial LSP with the ID ${lspId}`);
    if (!isUp(trial.status)) throw new Error(`The trial LSP ${lspId} is ${trial.status}`);
    await this.#update(group, trial, 'switch-over');
    if (this.#lsp.working?.lspId !== lspId) throw new Error('The router did not switch over');
  }

  async dissociate(): Promise<void> {
    const group = this.#group();
    await this.#update({ ...group, remove: true }, this.#lsp.working);
    this.peer.host.groups.leave(this.#lsp, ({ type }) => type === group.type);
    this.peer.host.touch(this.#lsp);
  }

  #group(): Association {
    const group = trialGroupOf(this.#lsp, this.#settings);
    if (!group) throw new Error('The LSP is in no make-before-break group: associate it first');
    return group;
  }

  /** A trial shares the working LSP's reservation (Shared Explicit style, RFC 3209). */
  #compute(): Hop[] {
    const { topology, counters } = this.peer.host;
    const { source = '', destination = '' } = this.#lsp;
    counters.computations++;
    const route = new PathSearch(topology, {
      source,
      destination,
      bandwidth: kilobitsOf(this.#lsp.bytesPerSecond),
      own: topology.heldBy(lspKey(this.#lsp)),
      metrics: this.#lsp.metrics.filter(isKnownMetric),
    }).best();
    if (!route) throw new Error(`The topology has no path from ${source} to ${destination}`);
    return topology.hopsOf(route, false);
  }

  async #update(
    group: Association,
    { lspId, hops }: Pick<Instance, 'lspId' | 'hops'> = { lspId: UNSIGNALLED, hops: [] },
    step?: Report['step'],
  ): Promise<Report> {
    const { plspId, setupType, bytesPerSecond, lspa } = this.#lsp;
    const identifiers = this.#lsp.identifiers && { ...this.#lsp.identifiers, lspId };
    const type = this.#settings.trialTlvType;
    const value = u32(flags(step === 'trial', step === 'switch-over'));
    const objects: PcepObject[] = [
      { kind: 'lsp', plspId, delegate: true, administrative: true, identifiers },
      { ...group, tlvs: [...group.tlvs.filter((tlv) => tlv.type !== type), { type, value }] },
      { kind: 'ero', hops },
      ...(lspa ? [lspa] : []),
      { kind: 'bandwidth', bytesPerSecond },
    ];
    return Promise.race(this.peer.request(MESSAGE.update, [{ setupType, step, objects }]));
  }
}
