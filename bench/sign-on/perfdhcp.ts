import type { Namespace } from '../../test/rig/namespace.js';
import { expectThat } from '../timing.js';

/** perfdhcp speaks as a relay, with this address. */
export const RELAY = '198.19.0.2';

export interface Load {
  readonly clients: number;
  /** Of Discovers, in a second. */
  readonly rate: number;
  /** Runs with different numbers have different clients. */
  readonly run: number;
}

export interface Outcome {
  readonly acknowledged: number;
  /** The mean times from Discover to Offer and from Request to Ack, together. */
  readonly delayMs: number;
}

/** Each client goes once from Discover to Ack, and repeats nothing. */
export async function perfdhcp(hosts: Namespace, { clients, rate, run }: Load): Promise<Outcome> {
  const command = [
    'perfdhcp',
    '-4',
    '-l',
    'eth0',
    '-g',
    'single',
    '-u',
    '-b',
    `mac=02:0${run}:00:00:00:00`,
  ];
  const child = hosts.spawn([
    ...command,
    ...`-r ${rate} -R ${2 * clients} -n ${clients} -W 1000000`.split(' '),
  ]);
  // Its status is 3 if any exchange was not finished.
  await child.exited;
  const figures = (name: string) =>
    Array.from(child.stdout.matchAll(new RegExp(`^${name}: ([\\d.]+)`, 'gm')), ([, text]) =>
      Number(text),
    );
  const [, acknowledged] = figures('received packets');
  if (acknowledged === undefined)
    throw new Error(`perfdhcp failed: ${child.stderr}${child.stdout}`);
  // An offer that was not taken may be made to another.
  const [, twice] = figures('non unique addresses');
  expectThat(twice === 0, `${twice} addresses were acknowledged twice`);
  return { acknowledged, delayMs: figures('avg delay').reduce((sum, each) => sum + each, 0) };
}
