import type { Association, Groups } from './associations.js';
import type { LspStatus } from './wire/codes.js';
import { all, first, type Hop, type PcepObject } from './wire/objects.js';

/** One signalled path of an LSP, which RSVP-TE knows by its LSP ID. */
export interface Instance {
  readonly lspId: number;
  readonly status: LspStatus;
  readonly hops: readonly Hop[];
  readonly trial: boolean;
}

/** A state report (RFC 8231 6.1). */
export interface Report {
  readonly lsp: PcepObject<'lsp'>;
  readonly setupType: number;
  readonly objects: readonly PcepObject[];
  /** The step of explicit make-before-break that it answers. */
  readonly step?: 'trial' | 'switch-over';
}

export const isUp = (status?: LspStatus): boolean => status === 'up' || status === 'active';

/** The error that a report carries (RFC 8231 7.3.3 and 7.3.4). */
export function failureOf({ errorCode, rsvpError }: PcepObject<'lsp'>): string | undefined {
  if (rsvpError) return `RSVP-TE could not signal it (error spec ${rsvpError.toString('hex')})`;
  return errorCode === undefined ? undefined : `the router reported LSP error ${errorCode}`;
}

export class ReportedLsp {
  source?: string;
  destination?: string;
  tunnelId?: number;
  setupType = 0;
  bytesPerSecond = 0;
  metrics: readonly PcepObject<'metric'>[] = [];
  delegated = false;
  created = false;
  administrative = true;
  stale = false;
  readonly instances = new Map<number, Instance>();
  /** By `groupKey`. `Groups` keeps it. */
  readonly associations = new Map<string, Association>();
  #workingId = 0;

  constructor(
    readonly peer: string,
    readonly plspId: number,
    readonly name: string,
  ) {}

  /** The instance that carries the traffic. */
  get working(): Instance | undefined {
    return this.instances.get(this.#workingId);
  }

  update({ lsp, setupType, objects, step }: Report): void {
    const { status = 'down', identifiers } = lsp;
    const lspId = identifiers?.lspId ?? 0;
    this.delegated = lsp.delegate ?? false;
    this.created ||= lsp.create ?? false;
    const failed = !isUp(status) && (status === 'down' || failureOf(lsp) !== undefined);
    const isOther = this.working !== undefined && lspId !== this.#workingId;
    const wasTrial = this.instances.get(lspId)?.trial ?? false;
    const trial = isOther && step !== 'switch-over' && (step === 'trial' || wasTrial);
    // A path that could not be signalled says nothing about the one that works.
    if (failed && (step === 'trial' || (isOther && (trial || isUp(this.working?.status))))) {
      if (isOther) this.instances.delete(lspId);
    } else {
      const hops = first(objects, 'ero')?.hops ?? [];
      const isNew = wasTrial || !isUp(this.instances.get(lspId)?.status);
      if (!isOther || (!trial && isNew && (isUp(status) || !isUp(this.working?.status)))) {
        if (!isUp(this.working?.status)) this.instances.delete(this.#workingId);
        this.#workingId = lspId;
        this.setupType = setupType;
        this.administrative = lsp.administrative ?? false;
        this.source = identifiers?.source ?? this.source;
        this.destination = identifiers?.destination ?? this.destination;
        this.tunnelId = identifiers?.tunnelId ?? this.tunnelId;
        // The intended attributes follow the actual ones.
        this.bytesPerSecond = all(objects, 'bandwidth').at(-1)?.bytesPerSecond ?? 0;
        this.metrics = all(objects, 'metric').filter((metric) => metric.bound || !metric.computed);
      }
      this.instances.set(lspId, { lspId, status, hops, trial });
    }
    if (!this.delegated) this.clearTrials();
  }

  /** LSP ID 0 stands for every instance (RFC 8231 7.3.1). */
  removeInstance(lspId: number): void {
    if (lspId === 0) this.instances.clear();
    this.instances.delete(lspId);
    if (this.working) return;
    const left = [...this.instances.values()];
    this.#workingId = (left.findLast(({ trial }) => !trial) ?? left.at(-1))?.lspId ?? 0;
  }

  /** A router tears them down when a delegation ends (make-before-break draft, 9.1). */
  clearTrials(): void {
    for (const { lspId, trial } of this.instances.values()) {
      if (trial && lspId !== this.#workingId) this.instances.delete(lspId);
    }
  }
}

/** The LSPs of one router. */
export class LspDatabase {
  readonly byId = new Map<number, ReportedLsp>();
  readonly byName = new Map<string, ReportedLsp>();

  constructor(private readonly groups: Groups) {}

  /** PLSP-IDs last for one session, so it replaces what had its name or number. */
  add(lsp: ReportedLsp): ReportedLsp {
    for (const old of [this.byId.get(lsp.plspId), this.byName.get(lsp.name)]) {
      if (old) this.delete(old);
    }
    this.byId.set(lsp.plspId, lsp);
    this.byName.set(lsp.name, lsp);
    return lsp;
  }

  delete(lsp: ReportedLsp): void {
    this.byId.delete(lsp.plspId);
    this.byName.delete(lsp.name);
    this.groups.leave(lsp);
  }

  markStale(): void {
    for (const lsp of this.byId.values()) {
      lsp.stale = true;
      lsp.delegated = false;
      lsp.clearTrials();
    }
  }

  /** Returns what went. Groups that lose their last member go with it (RFC 9059 5.6). */
  purgeStale(): ReportedLsp[] {
    const stale = [...this.byId.values()].filter((lsp) => lsp.stale);
    for (const lsp of stale) this.delete(lsp);
    return stale;
  }
}
