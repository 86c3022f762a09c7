import { type ChecksOf, NUMBER, optionsOf, TEXT } from '../../../yang/arguments/checks.js';
import { SERVING_CHECKS } from '../../lifecycle/option-checks.js';
import type { Simulation, SimulationOptions } from './simulation.js';

const checkOptions = optionsOf({
  ...SERVING_CHECKS,
  devices: NUMBER,
  inventory: TEXT,
  operational: TEXT,
  replies: TEXT,
} satisfies ChecksOf<SimulationOptions>);

/** Starts stand-ins for a vendor's device in this process. It resolves once all accept connections. */
export async function simulateDevices(options: SimulationOptions): Promise<Simulation> {
  checkOptions(options ?? null, 'simulateDevices: options');
  return (await import('./start-simulation.js')).startSimulation(options);
}
