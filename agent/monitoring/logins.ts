import type { Log } from '../../datastore/log.js';
import { Tally } from '../../datastore/metrics/instruments.js';

export interface Login {
  /** Only a name that exists: people type passwords in its place. */
  readonly user?: string;
  readonly protocol: 'netconf' | 'restconf' | 'gnmi';
  readonly sourceHost?: string;
  readonly method: string;
  readonly reason?: string;
}

/** Writes the audit line of each login, and counts it. */
export class Logins {
  private readonly tally = new Tally(
    ['netconf', 'restconf', 'gnmi'].flatMap((protocol) =>
      ['ok', 'failed'].map((result) => ({ protocol, result })),
    ),
  );
  readonly collect = this.tally.collect;

  constructor(private readonly log: Log) {}

  accepted(login: Login): void {
    this.tally.add({ protocol: login.protocol, result: 'ok' });
    this.log.info(login, 'login');
  }

  refused(login: Login): void {
    this.tally.add({ protocol: login.protocol, result: 'failed' });
    this.log.warn(login, 'login failed');
  }
}
