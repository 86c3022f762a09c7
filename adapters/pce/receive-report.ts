import { groupKey, isBidirectional } from './associations.js';
import { failureOf, type Report, ReportedLsp } from './lsp-database.js';
import { isTrial } from './make-before-break.js';
import type { Peer } from './peer.js';
import { type ErrorName, MESSAGE, SETUP_TYPE } from './wire/codes.js';
import { all, errorObject, first, type PcepObject, splitBefore } from './wire/objects.js';

/** RFC 8697 6.1: with the R flag, it stands for every group of the type and source. */
const ALL_GROUPS = 0xffff;

/** Takes a PCRpt message into the LSP database (RFC 8231 6.1). */
export function receiveReports(peer: Peer, objects: readonly PcepObject[]): void {
  const reports = splitBefore(
    objects,
    ({ kind }, previous) => kind === 'srp' || (kind === 'lsp' && previous?.kind !== 'srp'),
  );
  for (const report of reports.length > 0 ? reports : [[]]) {
    if (peer.session) receiveReport(peer, report);
  }
}

function receiveReport(peer: Peer, objects: readonly PcepObject[]): void {
  const [srp, lsp] = [first(objects, 'srp'), first(objects, 'lsp')];
  const srpId = srp?.id ?? 0;
  const refuse = (error: ErrorName) => {
    peer.session?.send(MESSAGE.error, [...(srp && srpId ? [srp] : []), errorObject(error)]);
    const name = lsp?.name ?? peer.lsps.byId.get(lsp?.plspId ?? 0)?.name;
    if (name !== undefined) peer.lspFailed(name, `its report was refused: ${error}`);
    peer.requests.fail(srpId, `the router's report was refused: ${error}`);
  };
  const abort = (error: ErrorName) => {
    refuse(error);
    peer.session?.close(error);
  };
  const stateful = peer.session?.remote?.stateful;
  if (!stateful) return abort('stateful capability not advertised');
  if (!lsp) return refuse('LSP object missing');
  if (lsp.plspId === 0) return lsp.sync ? undefined : peer.synchronized();

  const old = peer.lsps.byId.get(lsp.plspId);
  const known = old?.stale ? undefined : old;
  const setupType = srp?.setupType ?? known?.setupType ?? SETUP_TYPE['rsvp-te'];
  const marked = all(objects, 'association').some((each) => isTrial(each, peer.host.config));
  const step = peer.requests.stepOf(srpId) ?? (marked ? 'trial' : undefined);
  const report: Report = { lsp, setupType, objects, step };
  const before = known && summaryOf(known);

  if (lsp.remove) {
    known?.removeInstance(lsp.identifiers?.lspId ?? 0);
    if (known?.instances.size === 0) peer.lsps.delete(known);
    if (known && summaryOf(known) !== before) peer.lspChanged(known);
  } else {
    if (setupType > SETUP_TYPE['segment-routing']) return abort('unsupported path setup type');
    if (!lsp.identifiers && setupType === SETUP_TYPE['rsvp-te']) {
      return abort('LSP-IDENTIFIERS TLV missing');
    }
    if (!first(objects, 'ero')) return refuse('ERO missing');
    const name = known?.name ?? lsp.name;
    if (!name) return refuse('SYMBOLIC-PATH-NAME TLV missing');
    const isExtra = !old && !peer.lsps.byName.has(name);
    if (isExtra && peer.lsps.byId.size >= peer.maxLsps) return abort('too many LSPs');
    if (known?.created && known.delegated && !lsp.delegate) refuse('delegation cannot be revoked');
    if (lsp.delegate && !stateful.update) refuse('LSP not delegated');

    const entry = known ?? peer.lsps.add(new ReportedLsp(peer.address, lsp.plspId, name));
    entry.update({ ...report, lsp: { ...lsp, delegate: lsp.delegate && stateful.update } });
    for (const fault of associate(peer, entry, objects)) refuse(fault);
    if (summaryOf(entry) !== before) peer.lspChanged(entry);
  }

  const failure = failureOf(lsp);
  if (failure === undefined) peer.requests.succeed(srpId, report);
  else if (peer.requests.has(srpId)) peer.requests.fail(srpId, failure);
  else if (known) peer.lspFailed(known.name, failure);
}

const summaryOf = ({ working, delegated }: ReportedLsp) =>
  [working?.lspId, working?.status, delegated].join();

/** Membership lasts until a report ends it with the R flag (RFC 8697 6.4). */
function* associate(
  { host }: Peer,
  lsp: ReportedLsp,
  objects: readonly PcepObject[],
): Generator<ErrorName> {
  const associations = all(objects, 'association');
  for (const left of associations.filter(({ remove }) => remove)) {
    host.groups.leave(lsp, (own) =>
      left.id === ALL_GROUPS
        ? own.type === left.type && own.source === left.source
        : groupKey(own) === groupKey(left),
    );
  }
  for (const association of associations.filter(({ remove }) => !remove)) {
    let fault: ErrorName | undefined;
    if (isBidirectional(association)) {
      fault = host.groups.faultOf(lsp, association);
    } else if (association.type === host.config['make-before-break']['association-type']) {
      host.groups.leave(lsp, ({ type }) => type === association.type);
    } else {
      fault = 'association type not supported';
    }
    if (fault) yield fault;
    else host.groups.join(lsp, association);
  }
}
