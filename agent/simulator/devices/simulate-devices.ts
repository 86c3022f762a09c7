import type { Simulation, SimulationOptions } from './simulation.js';

/** Starts stand-ins for a vendor's device in this process. It resolves once all accept connections. */
export async function simulateDevices(options: SimulationOptions): Promise<Simulation> {
  return (await import('./start-simulation.js')).startSimulation(options);
}
