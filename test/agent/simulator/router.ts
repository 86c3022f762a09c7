import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import {
  type SimulatedDevice,
  simulateDevices,
  type SimulationOptions,
} from '../../../agent/index.js';
import { connect } from '../../../client/index.js';
import { recordingLog } from '../../support/recording-log.js';
import { RestconfClient } from '../../support/restconf-client.js';

export const ROUTER = join(import.meta.dirname, 'fixtures', 'router.yang');
export const NS = 'xmlns="urn:example:router"';
export const OPERATIONAL = { datastore: 'operational' } as const;

export const ports = (...port: object[]) => ({ 'router:ports': { port } });
export const port = (name: string, config = {}) => ({ name, config: { name, ...config } });

export const routers = (options?: SimulationOptions) =>
  simulateDevices({ yang: [ROUTER], log: recordingLog(), ...options });

export async function routersForTest(options?: SimulationOptions) {
  const simulation = await routers(options);
  onTestFinished(() => simulation.close());
  return simulation;
}

export async function netconfTo({ login }: SimulatedDevice) {
  const session = await connect(login);
  onTestFinished(() => session.destroy());
  return session;
}

export function restconfTo({ restconfPort, login }: SimulatedDevice) {
  const client = new RestconfClient({ ...login, port: restconfPort, user: login.username });
  onTestFinished(() => client.close());
  return client;
}
