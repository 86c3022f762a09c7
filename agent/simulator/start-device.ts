import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Agent, startAgent } from '../create-agent.js';
import type { AgentOptions, ModuleOptions } from '../options.js';
import type { DeviceModel } from './device-model.js';

export type DeviceOptions = Omit<AgentOptions, keyof ModuleOptions | 'adapters'>;

/** An agent that only stores. Without `stateDir`, nothing is left of it once it is closed. */
export async function startDevice(model: DeviceModel, options: DeviceOptions): Promise<Agent> {
  const { schema, init } = model;
  const start = (stateDir: string) =>
    startAgent({ ...options, init: options.init ?? init, schema, stateDir, adapters: 'none' });
  if (options.stateDir !== undefined) return start(options.stateDir);

  const stateDir = mkdtempSync(join(tmpdir(), 'yangway-device-'));
  const remove = () => rmSync(stateDir, { recursive: true, force: true });
  try {
    const agent = await start(stateDir);
    const close = agent.close.bind(agent);
    return Object.assign(agent, { close: () => close().finally(remove) });
  } catch (error) {
    remove();
    throw error;
  }
}
