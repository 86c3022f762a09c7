// The thread behind `LeaseKeeper`.
import { setTimeout as sleep } from 'node:timers/promises';
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { Connection, reasonOf } from './connection.js';
import type { KeeperData, KeeperOrder, KeeperReport } from './lease-keeper.js';

/** A main thread that is silent for this long hangs, and another agent had better lead. */
const HANG_MS = 120_000;
const RETRY_MS = 50;

const { settings, seconds } = workerData as KeeperData;
const port = parentPort as MessagePort;
const connection = new Connection(settings);
const report = (message: KeeperReport) => port.postMessage(message);

interface Held {
  readonly lease: string;
  readonly lifeMs: number;
  readonly isOwn: boolean;
}

let held: Held | undefined;
let expiry: NodeJS.Timeout | undefined;
let aliveAt = performance.now();

port.on('message', (order: KeeperOrder) => {
  aliveAt = performance.now();
  if (order === 'acquire') void hold(grant);
  if (order === 'release') void release();
  if (typeof order === 'object') void hold(() => join(order.share));
});

async function hold(obtain: () => Promise<Held>): Promise<void> {
  try {
    const asked = performance.now();
    held = await obtain();
    report({ kind: 'acquired', lease: held.lease });
    await keep(held, asked);
  } catch (error) {
    report({ kind: 'failed', reason: reasonOf(error) });
  }
}

async function grant(): Promise<Held> {
  const { ID: lease, TTL } = await connection.call((client, options) =>
    client.leaseClient.leaseGrant({ TTL: seconds }, options),
  );
  return { lease, lifeMs: Number(TTL) * 1000, isOwn: true };
}

async function join(lease: string): Promise<Held> {
  if (await renew(lease)) return { lease, lifeMs: seconds * 1000, isOwn: false };
  throw new Error('it is full, and the lease of the spare terms was revoked');
}

async function release(): Promise<void> {
  const ID = held?.isOwn ? held.lease : undefined;
  held = undefined;
  clearTimeout(expiry);
  if (ID !== undefined) {
    await connection
      .call((client, options) => client.leaseClient.leaseRevoke({ ID }, options))
      .catch(() => undefined);
  }
  report({ kind: 'released' });
}

/** The lease counts from when it was asked for, so it ends here no later than in etcd. */
async function keep(kept: Held, asked: number): Promise<void> {
  const { lease, lifeMs } = kept;
  const lose = (reason: string) => report({ kind: 'lost', reason });
  let isAlive: boolean | undefined = true;
  while (held === kept) {
    if (isAlive === false) return lose('its lease has run out');
    if (performance.now() - aliveAt > HANG_MS) return lose('it did not respond');
    if (isAlive) {
      clearTimeout(expiry);
      const left = Math.max(1, asked + lifeMs - performance.now());
      expiry = setTimeout(lose, left, 'its lease could not be renewed in time');
    }
    await sleep(isAlive ? lifeMs / 8 : RETRY_MS);
    asked = performance.now();
    isAlive = await renew(lease, lifeMs / 3).catch(() => undefined);
  }
}

function renew(ID: string, timeoutMs?: number): Promise<boolean> {
  return connection.call(async (client, options) => {
    const stream = await client.leaseClient.leaseKeepAlive(options);
    return new Promise((resolve, reject) => {
      stream.on('data', ({ TTL }) => resolve(Number(TTL) > 0));
      stream.on('error', reject).on('end', () => reject(new Error('etcd did not answer')));
      stream.write({ ID });
      stream.end();
    });
  }, timeoutMs);
}
