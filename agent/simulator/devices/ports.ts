import { once } from 'node:events';
import { type AddressInfo, createServer, type Server } from 'node:net';
import { SetupError } from '../../../datastore/setup-error.js';
import { explainListenError } from '../../serving/listen-error.js';

export const MOST_DEVICES = 30_000;
const MOST_ATTEMPTS = 10;
const LAST_PORT = 65_535;
const FIRST_UNPRIVILEGED = 1024;

/** The first port of each range, or 0 for any range that is free. */
export interface FirstPorts {
  readonly netconfPort: number;
  readonly restconfPort: number;
  readonly netconfTlsPort?: number;
  readonly gnmiPort?: number;
}

const FLAGS = {
  netconfPort: '--netconf-port',
  restconfPort: '--restconf-port',
  netconfTlsPort: '--netconf-tls-port',
  gnmiPort: '--gnmi-port',
} as const;

const NAMES = Object.keys(FLAGS) as (keyof FirstPorts)[];

export const overlap = (first: number, other: number, count: number): boolean =>
  first > 0 && other > 0 && Math.abs(first - other) < count;

export function checkRanges(ports: FirstPorts, count: number): void {
  const ranges = NAMES.flatMap((name) => {
    const first = ports[name];
    return first ? { first, text: `${FLAGS[name]} ${first} to ${first + count - 1}` } : [];
  });
  for (const [at, { first, text }] of ranges.entries()) {
    if (first + count - 1 > LAST_PORT) {
      throw new SetupError(`${count} devices need ${text}, but the last port is ${LAST_PORT}.`);
    }
    const rival = ranges.slice(at + 1).find((other) => overlap(first, other.first, count));
    if (rival) {
      throw new SetupError(`${count} devices need ${text} and ${rival.text}, which overlap.`);
    }
  }
}

/** `listen` must undo its work if it fails: a port that was found free may have been taken since. */
export async function onConsecutivePorts<T>(
  wanted: FirstPorts,
  count: number,
  host: string,
  listen: (portsOf: (index: number) => FirstPorts) => Promise<T>,
): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    let first = wanted;
    try {
      first = await withFreeRanges(wanted, count, host);
      const { netconfPort, restconfPort, netconfTlsPort, gnmiPort } = first;
      return await listen((index) => ({
        netconfPort: netconfPort + index,
        restconfPort: restconfPort + index,
        netconfTlsPort: netconfTlsPort === undefined ? undefined : netconfTlsPort + index,
        gnmiPort: gnmiPort === undefined ? undefined : gnmiPort + index,
      }));
    } catch (error) {
      const { code, port = 0 } = error as { code?: string; port?: number };
      if (code === 'EMFILE') throw tooFewFiles(count);
      const holds = (from = Infinity) => port >= from && port < from + count;
      const name = NAMES.find((each) => holds(first[each])) ?? 'netconfPort';
      const mayRetry = code === 'EADDRINUSE' && wanted[name] === 0 && attempt < MOST_ATTEMPTS;
      if (!mayRetry) explainListenError(error, FLAGS[name]);
    }
  }
}

const tooFewFiles = (count: number) =>
  new SetupError(
    `${count} devices need more open files than this process may have: ` +
      `raise the limit, as with "ulimit -n ${4 * count + 1024}".`,
  );

/** With a range that is free just now in place of each 0. */
async function withFreeRanges(ports: FirstPorts, count: number, host: string) {
  const chosen = { ...ports };
  // The kernel can choose one port, and then nobody can take it first.
  if (count === 1) return chosen;
  for (const name of NAMES.filter((each) => ports[each] === 0)) {
    const isTaken = (port: number) =>
      NAMES.some((other) => overlap(port, chosen[other] ?? 0, count));
    chosen[name] = await freeRange(count, host, isTaken);
  }
  return chosen;
}

/** It starts where the kernel says, so that two processes seldom try the same ports. */
async function freeRange(count: number, host: string, isTaken: (first: number) => boolean) {
  let first = (await tryPort(0, host)) as number;
  let free = 0;
  for (let tried = 0; tried < LAST_PORT; tried++) {
    if (first + count - 1 > LAST_PORT) first = FIRST_UNPRIVILEGED;
    if (isTaken(first) || (await tryPort(first + free, host)) === undefined) {
      first += free + 1;
      free = 0;
    } else if (++free === count) return first;
  }
  throw new SetupError(`There are no ${count} consecutive free ports on ${host}.`);
}

async function tryPort(port: number, host: string): Promise<number | undefined> {
  const server: Server = createServer((socket) => socket.destroy()).listen(port, host);
  try {
    await once(server, 'listening');
    return (server.address() as AddressInfo).port;
  } catch (error) {
    if (port > 0 && (error as NodeJS.ErrnoException).code === 'EADDRINUSE') return undefined;
    throw error;
  } finally {
    server.close();
  }
}
