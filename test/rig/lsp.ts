// What the tests and the lab of BFD for LSPs have in common.
import type { EGRESS_SESSION, GROUP, Model } from '../../adapters/lsp/model.js';
import { BFD_PATH, bfdInstanceConfig } from './bfd.js';
import type { Device } from './device.js';

export const MPLS_PATH = `${BFD_PATH}/ietf-bfd-mpls:mpls`;
export const groupPath = (fec: string) =>
  `${MPLS_PATH}/session-groups/session-group=${encodeURIComponent(fec)}`;

/** For `Device.merge`. */
export function mplsConfig({ egress, groups }: { egress?: object; groups?: object[] }): object {
  const bfd = { 'ietf-bfd-mpls:mpls': { egress, 'session-groups': { 'session-group': groups } } };
  return bfdInstanceConfig(bfd);
}

export async function ingressSessions(device: Device, fec: string) {
  return (await device.get<Model['state'][typeof GROUP][]>(groupPath(fec)))?.[0]?.sessions ?? [];
}

export async function egressSessions(device: Device) {
  type Egress = { 'yangway-lsp:session'?: Model['state'][typeof EGRESS_SESSION][] };
  return (await device.get<Egress>(`${MPLS_PATH}/egress`))?.['yangway-lsp:session'] ?? [];
}

export const statesOf = (sessions: readonly { 'session-running'?: { 'local-state'?: string } }[]) =>
  sessions.map((session) => session['session-running']?.['local-state']).join();
