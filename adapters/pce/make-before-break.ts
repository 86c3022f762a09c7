// The explicit mode of draft-tanaka-pce-stateful-pce-mbb-05, section 5.2.
import type { Association } from './associations.js';
import { type Instance, isUp, type Report, type ReportedLsp } from './lsp-database.js';
import type { PceConfig } from './model.js';
import type { Peer } from './peer.js';
import { flags, hasBit, u32, valueOf } from './wire/bytes.js';
import { MESSAGE, SETUP_TYPE } from './wire/codes.js';
import { type Hop, kilobitsOf, type LspIdentifiers } from './wire/objects.js';

/** The T flag of the TRIAL-LSP TLV. */
export function isTrial({ type, tlvs }: Association, config: PceConfig): boolean {
  const codes = config['make-before-break'];
  const value = valueOf(tlvs, codes['trial-lsp-tlv-type']);
  return type === codes['association-type'] && hasBit(value?.[3] ?? 0, 0);
}

export const trialGroupOf = (lsp: ReportedLsp, config: PceConfig): Association | undefined =>
  [...lsp.associations.values()].find(
    ({ type }) => type === config['make-before-break']['association-type'],
  );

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

/** The steps for one LSP. Each ends when the router has answered, and throws if it refuses. */
export class MakeBeforeBreak {
  readonly #lsp: ReportedLsp;
  readonly #config: PceConfig;

  constructor(
    private readonly peer: Peer,
    name: string,
    private readonly ids: GroupIds,
  ) {
    const lsp = peer.lsps.byName.get(name);
    this.#config = peer.host.config;
    const type = this.#config['make-before-break']['association-type'];
    if (peer.state !== 'up') throw new Error(`The session with ${peer.address} is not up`);
    if (!lsp?.delegated) throw new Error(`${peer.address} has not delegated the LSP "${name}"`);
    if (lsp.setupType !== SETUP_TYPE['rsvp-te']) throw new Error('Trial LSPs need RSVP-TE');
    if (!peer.session?.remote?.associationTypes?.includes(type)) {
      throw new Error(`${peer.address} does not support association type ${type}`);
    }
    this.#lsp = lsp;
  }

  /** 5.2.1. Returns the association ID. */
  async associate(): Promise<number> {
    const existing = trialGroupOf(this.#lsp, this.#config);
    if (existing) return existing.id;
    const { groups } = this.peer.host;
    const type = this.#config['make-before-break']['association-type'];
    const base = { kind: 'association', type, source: this.#config.address, tlvs: [] } as const;
    const id = this.ids.next((each) => groups.membersOf({ ...base, id: each }).length > 0);
    await this.#update({ ...base, id }, this.#lsp.working);
    if (!trialGroupOf(this.#lsp, this.#config)) {
      throw new Error('The router did not report the LSP in the group');
    }
    return id;
  }

  /** 5.2.2. Without hops, the best path is computed. */
  async signalTrial(addresses: readonly string[]): Promise<Instance> {
    const group = this.#group();
    const hops = addresses.length > 0 ? addresses.map((address) => ({ address })) : this.#compute();
    const { lsp } = await this.#update(group, { lspId: 0, hops }, 'trial');
    const trial = this.#lsp.instances.get(lsp.identifiers?.lspId ?? 0);
    if (!trial?.trial) throw new Error('The router did not set up a trial LSP');
    return trial;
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
    this.peer.host.changed();
  }

  #group(): Association {
    const group = trialGroupOf(this.#lsp, this.#config);
    if (!group) throw new Error('The LSP is in no make-before-break group: associate it first');
    return group;
  }

  /** A trial shares the working LSP's reservation (Shared Explicit style, RFC 3209). */
  #compute(): Hop[] {
    const { source = '', destination = '', working, metrics } = this.#lsp;
    const bandwidth = kilobitsOf(this.#lsp.bytesPerSecond);
    const topology = this.peer.host.topology();
    topology.reserve(topology.routeOf(source, working?.hops ?? []), -bandwidth);
    const route = topology.compute({ source, destination, bandwidth, metrics, segments: false });
    if (!route) throw new Error(`The topology has no path from ${source} to ${destination}`);
    return topology.hopsOf(route, false);
  }

  async #update(
    group: Association,
    { lspId, hops }: Pick<Instance, 'lspId' | 'hops'> = { lspId: 0, hops: [] },
    step?: Report['step'],
  ): Promise<Report> {
    const { plspId, setupType, bytesPerSecond } = this.#lsp;
    const { source = '', destination = '', tunnelId = 0 } = this.#lsp;
    const identifiers: LspIdentifiers = { source, destination, tunnelId, lspId };
    const type = this.#config['make-before-break']['trial-lsp-tlv-type'];
    const value = u32(flags(step === 'trial', step === 'switch-over'));
    const objects = [
      { kind: 'lsp', plspId, delegate: true, administrative: true, identifiers },
      { ...group, tlvs: [...group.tlvs.filter((tlv) => tlv.type !== type), { type, value }] },
      { kind: 'ero', hops },
      { kind: 'bandwidth', bytesPerSecond },
    ] as const;
    return Promise.race(this.peer.request(MESSAGE.update, [{ setupType, step, objects }]));
  }
}
