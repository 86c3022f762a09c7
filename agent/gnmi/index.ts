import type { AgentServices } from '../serving/services.js';

/** gRPC takes time and memory to load, so only a port makes that happen. */
export async function startGnmiIfWanted(
  services: AgentServices,
  listen: string,
  port: number | undefined,
) {
  return port === undefined
    ? undefined
    : (await import('./server.js')).startGnmi(services, listen, port);
}
