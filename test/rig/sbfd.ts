// What the tests and the lab of S-BFD have in common.
import { type Device, invoke } from './device.js';

export const SBFD_PATH = 'yangway-sbfd:sbfd';

/** For `Device.merge`. */
export const sbfdConfig = (sbfd: object): object => ({ [SBFD_PATH]: sbfd });

interface InitiatorState {
  readonly name: string;
  readonly 'session-running': Record<string, string | number>;
  readonly 'session-statistics': Record<string, string | number>;
}

export async function initiators(device: Device): Promise<Record<string, InitiatorState>> {
  const sbfd = await device.get<{ initiator?: InitiatorState[] }>(SBFD_PATH);
  return Object.fromEntries((sbfd?.initiator ?? []).map((each) => [each.name, each]));
}

export async function initiatorStates(device: Device): Promise<Record<string, unknown>> {
  const all = Object.values(await initiators(device));
  return Object.fromEntries(all.map((each) => [each.name, each['session-running']['local-state']]));
}

export const continuityCheck = (device: Device, input: object) =>
  invoke(device, 'yangway-sbfd:continuity-check', input);
