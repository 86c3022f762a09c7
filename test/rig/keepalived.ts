import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Need, program } from '../support/needs.js';
import type { Child } from './child.js';
import type { Namespace } from './namespace.js';
import type { Rig } from './rig.js';

export const KEEPALIVED: Need = program('keepalived');

export interface KeepalivedGroup {
  readonly vrid: number;
  readonly priority: number;
  readonly addresses: readonly string[];
  readonly version?: 2 | 3;
  /** In seconds. */
  readonly interval?: number;
  /** More lines for its `vrrp_instance`. */
  readonly options?: string;
}

const instance = ({ vrid, priority, addresses, ...rest }: KeepalivedGroup) => `
vrrp_instance g${vrid} {
  interface eth0
  virtual_router_id ${vrid}
  priority ${priority}
  version ${rest.version ?? 3}
  advert_int ${rest.interval ?? 1}
  ${rest.options ?? ''}
  virtual_ipaddress {
    ${addresses.join('\n')}
  }
}`;

/** keepalived on the eth0 of a namespace. It stops with the rig. */
export class Keepalived {
  private constructor(readonly daemon: Child) {}

  /** `more` is put before the instances. */
  static async start(
    rig: Rig,
    namespace: Namespace,
    groups: readonly KeepalivedGroup[],
    more = '',
  ) {
    const folder = rig.folder();
    const config = join(folder, 'keepalived.conf');
    writeFileSync(config, [more, ...groups.map(instance)].join('\n'), { mode: 0o600 });
    const daemon = namespace.spawn([
      ...['keepalived', '--dont-fork', '--log-console', '--no-syslog', '--vrrp', '-f', config],
      ...['--pid', join(folder, 'main.pid'), '--vrrp_pid', join(folder, 'vrrp.pid')],
    ]);
    rig.defer(() => daemon.stop());
    await daemon.printed(/Entering \w+ STATE/);
    return new Keepalived(daemon);
  }

  get log(): string {
    return this.daemon.stderr + this.daemon.stdout;
  }

  /** Every state that a group has entered, such as `backup`, in order. */
  history(vrid: number): string[] {
    const entries = this.log.matchAll(new RegExp(`\\(g${vrid}\\):? Entering (\\w+) STATE`, 'g'));
    return Array.from(entries, ([, state = '']) => state.toLowerCase());
  }

  state(vrid: number): string | undefined {
    return this.history(vrid).at(-1);
  }
}
