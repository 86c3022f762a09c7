import { tmpdir } from 'node:os';
import type { Log } from '../../../datastore/log.js';
import { loadDeviceModel } from '../../simulator/device-model.js';
import { startDevice } from '../../simulator/start-device.js';
import { runUntilStopped, type ServeOptions } from '../agent/serve.js';
import { blamingTheCall } from '../exit-status.js';

export type SimulateOptions = Omit<ServeOptions, 'adapters' | 'adapter' | 'yang'>;

export async function simulate(given: readonly string[], flags: SimulateOptions): Promise<void> {
  const options = { ...flags, yang: given, searchPath: flags.path, limits: flags.limit };
  const start = async (log: Log) => {
    const model = blamingTheCall(() => loadDeviceModel(options, log));
    return startDevice(model, { ...options, log });
  };
  await runUntilStopped({ ...flags, stateDir: flags.stateDir ?? tmpdir() }, start, () => []);
}
