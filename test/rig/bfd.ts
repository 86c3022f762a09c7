// What the tests, labs and benchmarks of BFD and of its clients have in common.
import type { ReportedSession } from '../../adapters/bfd/model.generated.js';
import type { Device } from './device.js';

export const BFD_PATH =
  'ietf-routing:routing/control-plane-protocols/control-plane-protocol=ietf-bfd-types:bfdv1,main/ietf-bfd:bfd';
export const SESSIONS_PATH = `${BFD_PATH}/ietf-bfd-ip-sh:ip-sh/sessions`;
export const GROUPS_PATH = `${BFD_PATH}/ietf-bfd-ip-mh:ip-mh/session-groups`;

export interface BfdLists {
  readonly sessions?: readonly object[];
  readonly interfaces?: readonly object[];
  readonly groups?: readonly object[];
}

/** For `Device.merge`. */
export function bfdConfig({ sessions, interfaces, groups }: BfdLists, name = 'main'): object {
  const bfd = {
    'ietf-bfd-ip-sh:ip-sh': { sessions: { session: sessions }, interfaces },
    'ietf-bfd-ip-mh:ip-mh': { 'session-groups': { 'session-group': groups } },
  };
  return bfdInstanceConfig(bfd, name);
}

export function bfdInstanceConfig(bfd: object, name = 'main'): object {
  const instance = { type: 'ietf-bfd-types:bfdv1', name, 'ietf-bfd:bfd': bfd };
  return {
    'ietf-routing:routing': { 'control-plane-protocols': { 'control-plane-protocol': [instance] } },
  };
}

/** An entry of a key chain. */
export const keyEntry = (keystring: string, algorithm = 'sha-1') => ({
  'key-id': '1',
  'crypto-algorithm': algorithm,
  'key-string': { keystring },
});

/** For `Device.merge`. */
export const keyChainConfig = (name: string, key?: object) => ({
  'ietf-key-chain:key-chains': { 'key-chain': [{ name, key: key && [key] }] },
});

/** The sessions that are in effect, single-hop and multihop alike, by the peer's address. */
export async function bfdSessions(device: Device): Promise<Record<string, ReportedSession>> {
  type Group = { 'dest-addr': string; sessions?: object[] };
  const bfd = await device.get<{
    'ietf-bfd-ip-sh:ip-sh'?: { sessions?: { session?: ReportedSession[] } };
    'ietf-bfd-ip-mh:ip-mh'?: { 'session-groups'?: { 'session-group'?: Group[] } };
  }>(BFD_PATH);
  const groups = bfd?.['ietf-bfd-ip-mh:ip-mh']?.['session-groups']?.['session-group'] ?? [];
  const all = [
    ...(bfd?.['ietf-bfd-ip-sh:ip-sh']?.sessions?.session ?? []),
    ...groups.map((group) => ({ ...group, ...group.sessions?.[0] }) as ReportedSession),
  ];
  return Object.fromEntries(
    all.filter((each) => each['session-running']).map((each) => [each['dest-addr'], each]),
  );
}

export async function bfdStates(device: Device): Promise<Record<string, string | undefined>> {
  const sessions = Object.entries(await bfdSessions(device));
  return Object.fromEntries(
    sessions.map(([peer, session]) => [peer, session['session-running']?.['local-state']]),
  );
}
