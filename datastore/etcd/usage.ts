import { once } from 'node:events';
import { get as getHttp, type IncomingMessage } from 'node:http';
import { get as getHttps } from 'node:https';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Connection } from './connection.js';

/** In bytes. etcd compares its quota with the file, but fills the file's free pages first. */
export interface Usage {
  readonly quota: number;
  readonly used: number;
  readonly file: number;
}

const TIMEOUT_MS = 2000;
/** etcd writes to its file ten times a second, and counts only then. */
const SETTLE_MS = 250;

/**
 * From the member's metrics: its gRPC status has no quota before 3.6, and some versions keep that
 * for root. Undefined if the port does not serve them, as a proxy's does not, or there is no quota.
 */
export async function readUsage({ member, settings }: Connection): Promise<Usage | undefined> {
  const options = { agent: false, signal: AbortSignal.timeout(TIMEOUT_MS) };
  let metrics: string;
  try {
    const request = settings.tls
      ? getHttps(`https://${member}/metrics`, { ...options, ...settings.tls })
      : getHttp(`http://${member}/metrics`, options);
    request.on('error', () => undefined);
    metrics = await text(((await once(request, 'response')) as [IncomingMessage])[0]);
  } catch {
    return undefined;
  }
  const gauge = (name: string) =>
    Number(new RegExp(`^etcd_${name} (\\S+)`, 'm').exec(metrics)?.[1]);
  const usage = {
    quota: gauge('server_quota_backend_bytes'),
    used: gauge('mvcc_db_total_size_in_use_in_bytes'),
    file: gauge('mvcc_db_total_size_in_bytes'),
  };
  return Object.values(usage).every((bytes) => bytes > 0) ? usage : undefined;
}

/** With what has just been written or compacted. */
export async function readSettledUsage(connection: Connection): Promise<Usage | undefined> {
  await sleep(SETTLE_MS);
  return readUsage(connection);
}

export const mebibytes = (bytes: number): string => `${(bytes / 2 ** 20).toFixed(1)} MiB`;
