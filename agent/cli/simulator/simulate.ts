import { tmpdir } from 'node:os';
import type { Log } from '../../../datastore/log.js';
import { loadDeviceModel } from '../../simulator/device-model.js';
import { overlap } from '../../simulator/devices/ports.js';
import type { Simulation, SimulationOptions } from '../../simulator/devices/simulation.js';
import { startDevice } from '../../simulator/start-device.js';
import { runUntilStopped, type ServeOptions } from '../agent/serve.js';
import { blamingTheCall, UsageError } from '../exit-status.js';

export type SimulateOptions = Omit<ServeOptions, 'adapters' | 'adapter' | 'yang'> &
  Pick<SimulationOptions, 'operational' | 'replies' | 'devices' | 'inventory'>;

export async function simulate(
  given: readonly string[],
  flags: SimulateOptions,
  { hasRestconfPort }: { hasRestconfPort: boolean },
): Promise<void> {
  const options = { ...flags, yang: given, searchPath: flags.path, limits: flags.limit };
  const running = { ...flags, stateDir: flags.stateDir ?? tmpdir() };
  const modelOf = (log: Log) => blamingTheCall(() => loadDeviceModel(options, log));
  const { devices: count, netconfPort = 0, restconfPort = 0 } = flags;
  if (count === undefined) {
    if (flags.inventory !== undefined) throw new UsageError('--inventory needs --devices');
    const start = async (log: Log) => startDevice(modelOf(log), { ...options, log });
    return runUntilStopped(running, start, () => []);
  }

  // The two default ports have room for only a few hundred devices between them.
  const mustMove = !hasRestconfPort && overlap(netconfPort, restconfPort, count);
  const ports = { restconfPort: mustMove ? netconfPort + count : restconfPort };
  const start = async (log: Log) => {
    const { startSimulation } = await import('../../simulator/devices/start-simulation.js');
    const simulation = await startSimulation({ ...options, ...ports, log }, modelOf(log));
    return { ...simulation.devices[0], ...simulation };
  };
  return runUntilStopped(running, start, devicesLines);
}

function devicesLines({ devices, inventoryFile }: Simulation): string[] {
  const [{ netconfPort, restconfPort, netconfTlsPort, gnmiPort }] = devices;
  const range = (first: number) => `${first} to ${first + devices.length - 1}`;
  const tls = netconfTlsPort === undefined ? '' : `, over TLS on ${range(netconfTlsPort)}`;
  const gnmi = gnmiPort === undefined ? '' : `, gNMI on ${range(gnmiPort)}`;
  return [
    `  devices: ${devices.length}, NETCONF on ports ${range(netconfPort)}${tls}, RESTCONF on ${range(restconfPort)}${gnmi}`,
    `  inventory for Ansible: ${inventoryFile}`,
  ];
}
