// RFC 4862 5.4: nothing can listen on an IPv6 address until its link is up and no other host has
// claimed it. An address that the agent has only just configured is in that state.
import { readFile } from 'node:fs/promises';
import { isIPv6 } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseIp } from '../../adapters/system/linux/addresses.js';
import type { Log } from '../../datastore/log.js';
import { SetupError } from '../../datastore/setup-error.js';

const IFA_F_DADFAILED = 0x08;
const IFA_F_TENTATIVE = 0x40;
const LOOK_AGAIN_MS = 50;
const PATIENCE_SECONDS = 60;

/** The links that have the address, as Linux lists them. Elsewhere there are none. */
async function holdersOf(address: string) {
  const [ip = '', zone] = address.split('%');
  const hex = parseIp(ip).toString('hex');
  const table = await readFile('/proc/net/if_inet6', 'utf8').catch(() => '');
  return table
    .split('\n')
    .map((line) => line.split(/ +/))
    .filter(([held, , , , , link]) => held === hex && (zone ?? link) === link)
    .map(([, , , , flags = '', link]) => ({ link, flags: parseInt(flags, 16) }));
}

export async function waitWhileTentative(address: string, log: Log): Promise<void> {
  if (!isIPv6(address)) return;
  const deadline = performance.now() + PATIENCE_SECONDS * 1000;
  for (let isFirst = true; ; isFirst = false) {
    const holders = await holdersOf(address);
    const [holder] = holders;
    if (!holder || holders.some(({ flags }) => !(flags & IFA_F_TENTATIVE))) return;
    const { link, flags } = holder;
    if (flags & IFA_F_DADFAILED) {
      throw new SetupError(`Another host on ${link} has ${address}: free it, or change --listen.`);
    }
    if (performance.now() > deadline) {
      throw new SetupError(
        `${address} is still tentative after ${PATIENCE_SECONDS} s: bring ${link} up, or change --listen.`,
      );
    }
    if (isFirst) log.warn({ address, link }, 'the address to listen on is tentative: waiting');
    await sleep(LOOK_AGAIN_MS);
  }
}
