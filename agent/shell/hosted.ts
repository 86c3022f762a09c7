// The shell inside the agent. It is a NETCONF client like any other, over a link that stays in the
// process, so it has its user's rights and no others. It is given no files.
import { hostname } from 'node:os';
import type { Duplex } from 'node:stream';
import { PRIVATE_CANDIDATE } from '../../client/connect.js';
import { NetconfError } from '../../client/errors.js';
import { Exchange } from '../../client/exchange.js';
import { Session } from '../../client/session.js';
import type { AgentServices } from '../serving/services.js';
import { Device } from './device/device.js';
import { runScript, type Streams } from './script.js';
import { runInteractive } from './terminal/interactive.js';
import type { Terminal } from './terminal/screen.js';

export interface HostedShell {
  readonly user: string;
  /** The client's end of the user's NETCONF session. */
  readonly netconf: Duplex;
  readonly streams: Omit<Streams, 'files'>;
  /** Set if the user has a terminal. */
  readonly size?: Terminal['size'];
  readonly command?: string;
}

/** Gives the exit status. */
export async function runHosted(
  { schema, memory }: Pick<AgentServices, 'schema' | 'memory'>,
  hosted: HostedShell,
): Promise<number> {
  const { user, netconf, streams, size, command } = hosted;
  if (netconf.destroyed) return 1;
  const lease = memory.leaseFor(user);
  const exchange = new Exchange(netconf, netconf, 'the agent', [PRIVATE_CANDIDATE]);
  try {
    const session = new Session(exchange, await exchange.hello, Infinity);
    const device = new Device({ session, schema, user, memory: lease });
    const status = size
      ? await runInteractive(
          device,
          { ...streams.output, input: streams.input, size },
          { host: hostname(), command },
        )
      : await runScript(device, streams, command);
    await session.close();
    return status;
  } catch (error) {
    if (error instanceof NetconfError) return 1;
    throw error;
  } finally {
    exchange.end();
    lease.close();
  }
}
