import { groupKey, isBidirectional } from './associations.js';
import { SETUP_TYPES } from './capabilities.js';
import { stepShownBy } from './make-before-break.js';
import { ALL_GROUPS, type ErrorName, MESSAGE, SETUP_TYPE } from './packet/codes.js';
import {
  all,
  type Association,
  errorObject,
  first,
  isInRange,
  type PcepObject,
  splitBefore,
} from './packet/objects.js';
import type { Peer, PeerHost } from './peer.js';
import { NotSignalled } from './pending-requests.js';
import { failureOf, type Report, ReportedLsp, UNSIGNALLED } from './reported-lsp.js';

/** The paths of one LSP that may exist at once. */
const MOST_INSTANCES = 64;
/** RFC 8231 5.6 and 6.1. */
const LIMIT_EXCEEDED = { kind: 'notification', type: 4, value: 1 } as const;

/** RFC 8231 5.4 and 7.3.1, and RFC 8408 5. */
const FATAL: readonly ErrorName[] = [
  'stateful capability not advertised',
  'LSP-IDENTIFIERS TLV missing',
  'unsupported path setup type',
  'mismatched path setup type',
];
/** The LSP object follows these (RFC 8231 8.5). */
const NAMING_THE_LSP: readonly ErrorName[] = ['LSP not delegated', 'report cannot be processed'];

/** Takes a PCRpt message into the LSP database (RFC 8231 6.1). */
export function receiveReports(peer: Peer, objects: readonly PcepObject[]): void {
  const reports = splitBefore(
    objects,
    ({ kind }, previous) => kind === 'srp' || (kind === 'lsp' && previous?.kind !== 'srp'),
  );
  const regrouped = new Set(
    reports.filter((each) => first(each, 'association')).map((each) => first(each, 'lsp')?.plspId),
  );
  for (const report of reports.length > 0 ? reports : [[]]) {
    regrouped.delete(first(report, 'lsp')?.plspId);
    if (peer.session) new Reception(peer, report, regrouped).run();
  }
}

/** The handling of one state report. */
class Reception {
  readonly #srp?: PcepObject<'srp'>;
  readonly #lsp?: PcepObject<'lsp'>;
  readonly #known?: ReportedLsp;

  /** `regrouped` are the PLSP-IDs whose associations come later in the same message. */
  constructor(
    private readonly peer: Peer,
    private readonly objects: readonly PcepObject[],
    private readonly regrouped: ReadonlySet<number | undefined>,
  ) {
    this.#srp = first(objects, 'srp');
    this.#lsp = first(objects, 'lsp');
    const old = this.#lsp && peer.lsps.byId.get(this.#lsp.plspId);
    this.#known = old?.stale ? undefined : old;
  }

  get #srpId(): number {
    return this.#srp?.id ?? 0;
  }

  run(): void {
    const { peer, objects } = this;
    const [lsp, known, expected] = [this.#lsp, this.#known, peer.requests.get(this.#srpId)];
    if (!peer.session?.remote?.stateful) return this.#reject('stateful capability not advertised');
    if (!lsp) return this.#reject('LSP object missing');
    if (lsp.plspId === 0) return lsp.sync ? undefined : peer.synchronized();

    const setupType = this.#srp?.setupType ?? known?.setupType ?? SETUP_TYPE['rsvp-te'];
    const step = expected?.step ?? stepShownBy(all(objects, 'association'), peer.host.settings);
    const report: Report = { lsp, setupType, objects, step };
    const fault = lsp.remove ? undefined : this.#faultOf(report);
    if (fault) return this.#reject(fault);
    if (!lsp.remove && this.#exceedsLimit(lsp)) {
      peer.session.send(MESSAGE.notification, [LIMIT_EXCEEDED]);
      return peer.session.close('the router reported too many LSPs');
    }

    const before = summaryOf(known);
    const entry = lsp.remove ? this.#remove(lsp) : this.#record(report);
    if (entry) peer.host.touch(entry);
    if (entry && summaryOf(entry) !== before) peer.lspChanged(entry);

    const failure = failureOf(lsp);
    if (failure === undefined) peer.requests.succeed(this.#srpId, report);
    else if (expected)
      peer.requests.fail(this.#srpId, new NotSignalled(failure, lsp.identifiers?.lspId));
    else if (entry) peer.lspFailed(entry.name, failure);
  }

  #faultOf({ lsp, setupType }: Report): ErrorName | undefined {
    const expected = this.peer.requests.get(this.#srpId);
    if (expected && expected.setupType !== setupType) return 'mismatched path setup type';
    if (!SETUP_TYPES.includes(setupType)) return 'unsupported path setup type';
    const isRsvp = setupType === SETUP_TYPE['rsvp-te'];
    if (isRsvp && !lsp.identifiers) return 'LSP-IDENTIFIERS TLV missing';
    if (!first(this.objects, 'ero')) return 'ERO missing';
    if (!this.#known && !lsp.name) return 'SYMBOLIC-PATH-NAME TLV missing';
    if (lsp.speakerId && !lsp.create) return 'speaker identity for an LSP that no PCE initiated';
    return undefined;
  }

  #exceedsLimit({ identifiers }: PcepObject<'lsp'>): boolean {
    if (!this.#known) return this.peer.lsps.liveCount >= this.peer.maxLsps;
    const { instances } = this.#known;
    return instances.size >= MOST_INSTANCES && !instances.has(identifiers?.lspId ?? UNSIGNALLED);
  }

  /** Identifiers of all zeros stand for every instance (RFC 8231 7.3). */
  #remove({ identifiers }: PcepObject<'lsp'>): ReportedLsp | undefined {
    const known = this.#known;
    if (!known) return undefined;
    const isOne = identifiers && (identifiers.lspId !== 0 || /[^0.:]/.test(identifiers.source));
    if (isOne && !this.#srp?.remove) known.removeInstance(identifiers.lspId);
    else known.instances.clear();
    if (known.instances.size === 0) this.peer.lsps.delete(known);
    return known;
  }

  #record(report: Report): ReportedLsp {
    const { peer } = this;
    const { plspId, name = '', delegate } = report.lsp;
    const mayUpdate = peer.session?.remote?.stateful?.update;
    if (this.#known?.created && this.#known.delegated && !delegate) {
      this.#answer('delegation cannot be revoked');
    }
    if (delegate && !mayUpdate) this.#answer('LSP not delegated');
    const entry = this.#known ?? peer.lsps.add(new ReportedLsp(peer.address, plspId, name));
    entry.update({ ...report, lsp: { ...report.lsp, delegate: delegate && mayUpdate } });

    // Membership lasts until a report ends it with the R flag (RFC 8697 6.3.1).
    const associations = all(this.objects, 'association');
    const faults = [
      ...associations.filter(({ remove }) => remove).map((each) => leave(peer.host, entry, each)),
      ...associations.filter(({ remove }) => !remove).map((each) => this.#join(entry, each)),
    ];
    for (const fault of new Set(faults)) if (fault) this.#answer(fault);
    return entry;
  }

  #join(lsp: ReportedLsp, association: Association): ErrorName | undefined {
    const { groups, settings } = this.peer.host;
    const { type, id, source } = association;
    if (type === settings.trialGroupType) {
      groups.leave(lsp, (own) => own.type === type);
    } else if (isBidirectional(association)) {
      const range = source === settings.address ? settings.operatorRange : undefined;
      if (range && !isInRange(id, range)) return 'association ID not in range';
      const isOrdered = this.peer.requests.get(this.#srpId) !== undefined;
      const mayLag = (other: ReportedLsp) =>
        isOrdered || (other.peer === lsp.peer && this.regrouped.has(other.plspId));
      const fault = groups.faultOf(lsp, association, mayLag);
      if (fault) return fault;
    } else {
      return 'association type not supported';
    }
    groups.join(lsp, association);
    return undefined;
  }

  /** The report is not recorded, so a synchronization that it belongs to fails (RFC 8231 5.6). */
  #reject(error: ErrorName): void {
    const breaksSync = this.peer.state === 'synchronizing' && !FATAL.includes(error);
    this.#answer(error, breaksSync ? 'report cannot be processed' : undefined);
    if (breaksSync || FATAL.includes(error)) this.peer.session?.close(error);
  }

  #answer(error: ErrorName, further?: ErrorName): void {
    const { peer } = this;
    const [id, lsp] = [this.#srpId, this.#lsp];
    const errors = further ? [error, further] : [error];
    const namesLsp = lsp && errors.some((each) => NAMING_THE_LSP.includes(each));
    peer.session?.send(MESSAGE.error, [
      ...(this.#srp && id ? [{ ...this.#srp, mandatory: false }] : []),
      ...errors.map(errorObject),
      ...(namesLsp ? [{ kind: 'lsp', plspId: lsp.plspId } as const] : []),
    ]);
    const name = this.#known?.name ?? lsp?.name;
    const reason = `the router's report was refused: ${error}`;
    if (peer.requests.get(id)) peer.requests.fail(id, reason);
    else if (name) peer.lspFailed(name, reason);
  }
}

const summaryOf = (lsp?: ReportedLsp) => [lsp?.working?.lspId, lsp?.status, lsp?.delegated].join();

function leave({ groups }: PeerHost, lsp: ReportedLsp, left: Association): ErrorName | undefined {
  if (left.id === ALL_GROUPS) {
    groups.leave(lsp, ({ type, source }) => type === left.type && source === left.source);
    return undefined;
  }
  if (!groups.has(left)) return 'association unknown';
  groups.leave(lsp, (own) => groupKey(own) === groupKey(left));
  return undefined;
}
