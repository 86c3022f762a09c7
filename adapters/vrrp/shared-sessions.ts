import type { Lease, SessionTable } from '../bfd/clients/session-table.js';
import { pathKey, type SessionSpec } from '../bfd/spec.js';
import type { OnSessionChange, PeerSession } from './protocol/environment.js';

interface Share {
  readonly lease: Lease;
  readonly users: Set<{ readonly onChange: OnSessionChange }>;
}

/** Groups that ask for the same session hold one lease, so that 255 cost BFD no more than one. */
export class SharedSessions {
  readonly #shares = new Map<string, Share>();

  constructor(private readonly table: SessionTable) {}

  /** Throws if a port cannot be had. */
  request(spec: SessionSpec, onChange: OnSessionChange): PeerSession {
    let held = this.#join(spec, onChange);
    return {
      variables: () => held.lease.status(),
      configure: (timers) => {
        const old = held;
        held = this.#join({ ...spec, ...timers }, onChange);
        old.leave();
      },
      release: () => held.leave(),
    };
  }

  #join(spec: SessionSpec, onChange: OnSessionChange) {
    const { path, multiplier, desiredMinTx, requiredMinRx } = spec;
    const key = [pathKey(path), path.source, multiplier, desiredMinTx, requiredMinRx].join(' ');
    const share = this.#shares.get(key) ?? this.#lease(spec);
    const user = { onChange };
    this.#shares.set(key, share);
    share.users.add(user);
    const leave = () => {
      share.users.delete(user);
      if (share.users.size > 0) return;
      this.#shares.delete(key);
      share.lease.release();
    };
    return { lease: share.lease, leave };
  }

  #lease(spec: SessionSpec): Share {
    const users: Share['users'] = new Set();
    const lease = this.table.request({
      client: 'vrrp',
      spec,
      onChange({ failed }) {
        for (const user of [...users]) user.onChange(failed);
      },
    });
    return { lease, users };
  }
}
