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

let held: string | undefined;
let expiry: NodeJS.Timeout | undefined;
let aliveAt = performance.now();

port.on('message', (order: KeeperOrder) => {
  aliveAt = performance.now();
  if (order === 'acquire') void acquire();
  if (order === 'release') void release();
});

async function acquire(): Promise<void> {
  try {
    const asked = performance.now();
    const { ID: lease, TTL } = await connection.call((client, options) =>
      client.leaseClient.leaseGrant({ TTL: seconds }, options),
    );
    held = lease;
    report({ kind: 'acquired', lease });
    await keep(lease, asked, Number(TTL) * 1000);
  } catch (error) {
    report({ kind: 'failed', reason: reasonOf(error) });
  }
}

async function release(): Promise<void> {
  const ID = held;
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
async function keep(lease: string, asked: number, lifeMs: number): Promise<void> {
  const lose = (reason: string) => report({ kind: 'lost', reason });
  let isAlive: boolean | undefined = true;
  while (held === lease) {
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

function renew(ID: string, timeoutMs: number): Promise<boolean> {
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
