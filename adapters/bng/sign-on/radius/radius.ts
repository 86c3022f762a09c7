import type { Notify, RadiusConfig, ServerState } from '../model.js';
import type { Nas } from './attributes.js';
import { ServerList } from './server-list.js';

/** The BNG as a client of its RADIUS servers. */
export class Radius {
  readonly authentication: ServerList;
  readonly accounting: ServerList;
  nas: Nas = { identifier: '' };
  /** Whether a server is configured now. */
  hasServers = false;

  constructor(notify: Notify) {
    this.authentication = new ServerList('authentication', notify);
    this.accounting = new ServerList('accounting', notify);
  }

  /** If the last server goes, it still gets the Stops of the sessions that it has heard of. */
  configure(config: RadiusConfig, identifier: string): void {
    this.hasServers = Boolean(config.server?.length);
    this.authentication.configure(config);
    if (!this.hasServers) return;
    this.nas = { identifier, address: config['nas-ip-address'] };
    this.accounting.configure(config);
  }

  close(): void {
    this.authentication.configure(undefined);
    this.accounting.configure(undefined);
  }

  get states(): Map<string, ServerState> {
    const states = new Map<string, ServerState>();
    this.authentication.endpoints.forEach((endpoint, index) => {
      const other = this.accounting.endpoints[index];
      const sum = (name: keyof typeof endpoint.counters) =>
        String(endpoint.counters[name] + (other?.counters[name] ?? 0));
      states.set(endpoint.config.name, {
        authentication: endpoint.status,
        accounting: other?.status,
        requests: sum('requests'),
        responses: sum('responses'),
        timeouts: sum('timeouts'),
        'bad-responses': sum('bad'),
      });
    });
    return states;
  }
}
