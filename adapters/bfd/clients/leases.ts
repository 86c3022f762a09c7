import { setTimeout as sleep } from 'node:timers/promises';
import { pathKey } from '../spec.js';
import type { Lease, SessionRequest, SessionTable } from './session-table.js';

/** Thousands of goodbyes at once would overflow the peer's receive buffer. */
const GOODBYES_AT_ONCE = 32;

/** The sessions that one engine holds, by the keys of its items. */
export class Leases {
  readonly #held = new Map<string, { readonly path: string; readonly lease: Lease }>();

  constructor(private readonly table: SessionTable) {}

  set(key: string, request: SessionRequest): Lease {
    const path = pathKey(request.spec.path);
    const old = this.#held.get(key);
    if (old?.path === path) {
      old.lease.update(request.spec);
      return old.lease;
    }
    const lease = this.table.request(request);
    old?.lease.release();
    this.#held.set(key, { path, lease });
    return lease;
  }

  delete(key: string): void {
    this.#held.get(key)?.lease.release();
    this.#held.delete(key);
  }

  async releaseAll(): Promise<void> {
    for (const key of this.#held.keys()) {
      this.delete(key);
      if (this.#held.size % GOODBYES_AT_ONCE === 0) await sleep(1);
    }
  }
}
