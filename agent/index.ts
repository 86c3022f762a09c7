// The public API `yangway`.
export type { AdapterStatus } from '../adapters/runtime/host/adapter-host.js';
export type { Log } from '../datastore/log.js';
export type { MigrationFunction } from '../datastore/upgrade/migration.js';
export type { MigrationStep } from '../datastore/upgrade/steps.js';
export { type Agent, createAgent } from './create-agent.js';
export type { Limits } from './serving/limits.js';
export type { AgentOptions } from './options.js';
export type { DeviceStatus } from './simulator/behaviour/device-control.js';
export { simulateDevices } from './simulator/devices/simulate-devices.js';
export type {
  SimulatedDevice,
  Simulation,
  SimulationOptions,
} from './simulator/devices/simulation.js';
