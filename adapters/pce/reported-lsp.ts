import { hasForeignConstraint, isLspa, metricsIn } from './attributes.js';
import { LSP_ERROR, type LspStatus } from './packet/codes.js';
import {
  all,
  type Association,
  first,
  type Hop,
  type LspIdentifiers,
  type PcepObject,
} from './packet/objects.js';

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

/** The LSP ID of a path that is not signalled yet (RFC 8231 7.3.1). */
export const UNSIGNALLED = 0;

export const isUp = (status?: LspStatus): boolean => status === 'up' || status === 'active';

/** The error that a report carries (RFC 8231 7.3.3 and 7.3.4). */
export function failureOf({ errorCode, rsvpError }: PcepObject<'lsp'>): string | undefined {
  if (rsvpError) return `RSVP-TE could not signal it (error spec ${rsvpError.toString('hex')})`;
  if (errorCode === undefined) return undefined;
  const meaning = LSP_ERROR[errorCode];
  return `the router reported LSP error ${errorCode}${meaning ? ` (${meaning})` : ''}`;
}

/** An LSP as its router reports it. The attributes are those of the working instance. */
export class ReportedLsp {
  identifiers?: LspIdentifiers;
  setupType = 0;
  bytesPerSecond = 0;
  metrics: readonly PcepObject<'metric'>[] = [];
  /** Its priorities, which an update must repeat to keep them (RFC 8231 6.2). */
  lspa?: PcepObject;
  hasForeignConstraint = false;
  delegated = false;
  created = false;
  administrative = true;
  stale = false;
  readonly instances = new Map<number, Instance>();
  /** By `groupKey`. `Groups` keeps it. */
  readonly associations = new Map<string, Association>();
  #workingId = UNSIGNALLED;

  constructor(
    readonly peer: string,
    readonly plspId: number,
    readonly name: string,
  ) {}

  get source(): string | undefined {
    return this.identifiers?.source;
  }

  get destination(): string | undefined {
    return this.identifiers?.destination;
  }

  /** The instance that carries the traffic. */
  get working(): Instance | undefined {
    return this.instances.get(this.#workingId);
  }

  /** A trial that has outlived the working instance still carries no traffic. */
  get status(): LspStatus | undefined {
    return this.working?.trial ? 'down' : this.working?.status;
  }

  update(report: Report): void {
    const { delegate = false, create = false, identifiers } = report.lsp;
    const lspId = identifiers?.lspId ?? UNSIGNALLED;
    this.delegated = delegate;
    this.created ||= create;
    this.identifiers ??= identifiers;
    const isTrial = report.step === 'trial';
    if (this.working ? lspId !== this.#workingId : isTrial) this.#updateOther(lspId, report);
    // A trial that was refused says nothing about the path that works.
    else if (!isTrial) this.#setWorking(lspId, report);
    if (!delegate) this.clearTrials();
  }

  removeInstance(lspId: number): void {
    this.instances.delete(lspId);
    if (this.working) return;
    const left = [...this.instances.values()];
    this.#workingId = (left.findLast(({ trial }) => !trial) ?? left.at(-1))?.lspId ?? UNSIGNALLED;
  }

  /** A router tears them down when a delegation ends (make-before-break draft, 9.1). */
  clearTrials(): void {
    for (const { lspId, trial } of this.instances.values()) {
      if (trial && lspId !== this.#workingId) this.instances.delete(lspId);
    }
  }

  #updateOther(lspId: number, report: Report): void {
    const { lsp, step } = report;
    const { status = 'down' } = lsp;
    const hasError = failureOf(lsp) !== undefined;
    // A path may have been reported before it had an ID.
    const unnumbered =
      this.#workingId === UNSIGNALLED ? undefined : this.instances.get(UNSIGNALLED);
    const known = this.instances.get(lspId) ?? unnumbered;
    if (known) this.instances.delete(known.lspId);

    const takesTraffic =
      !hasError && isUp(status) && (step === 'switch-over' || status === 'active');
    const trial = step === 'trial' || (known?.trial === true && !takesTraffic);
    const worksNow = isUp(this.working?.status);
    const failed = !isUp(status) && (status === 'down' || hasError);
    if (failed && (trial || worksNow)) return;
    // Implicit make-before-break moves the traffic as soon as the new path is up.
    const isNew = known?.trial === true || !isUp(known?.status);
    if (!trial && isNew && (isUp(status) || !worksNow)) this.#setWorking(lspId, report);
    else this.instances.set(lspId, instanceOf(lspId, report, trial));
  }

  #setWorking(lspId: number, report: Report): void {
    const { lsp, setupType, objects } = report;
    if (!isUp(this.working?.status)) this.instances.delete(this.#workingId);
    this.#workingId = lspId;
    this.instances.set(lspId, instanceOf(lspId, report, false));
    this.setupType = setupType;
    this.administrative = lsp.administrative ?? false;
    this.identifiers = lsp.identifiers ?? this.identifiers;
    // The intended attributes follow the actual ones, which serve in their absence (RFC 8231 6.1).
    this.bytesPerSecond = all(objects, 'bandwidth').at(-1)?.bytesPerSecond ?? 0;
    this.metrics = metricsIn(all(objects, 'metric').filter((m) => m.bound || !m.computed));
    this.lspa = all(objects, 'other').find(isLspa);
    this.hasForeignConstraint = hasForeignConstraint(objects);
  }
}

function instanceOf(lspId: number, { lsp, objects }: Report, trial: boolean): Instance {
  const intended = first(objects, 'ero')?.hops ?? [];
  const hops = intended.length > 0 ? intended : (first(objects, 'rro')?.hops ?? []);
  return { lspId, status: lsp.status ?? 'down', hops, trial };
}
