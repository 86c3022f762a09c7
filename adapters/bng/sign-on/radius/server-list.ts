import { isDeepStrictEqual } from 'node:util';
import { type Notify, RADIUS_STATUS, type RadiusConfig, type ServerStatus } from '../model.js';
import type { Option } from '../options.js';
import { Endpoint, type Service } from './endpoint.js';
import { CODE, type Packet } from './packet.js';
import { Window } from './window.js';

/** The servers for authentication, or those for accounting, tried in order. */
export class ServerList {
  endpoints: readonly Endpoint[] = [];
  readonly #window = new Window();
  #config: RadiusConfig | undefined;

  constructor(
    private readonly service: Service,
    private readonly notify: Notify,
  ) {}

  configure(config: RadiusConfig | undefined): void {
    const old = this.endpoints;
    this.#config = config;
    this.endpoints = (config?.server ?? []).map(
      (server) =>
        old.find((each) => isDeepStrictEqual(each.config, server)) ??
        new Endpoint(server, this.service),
    );
    for (const endpoint of old) if (!this.endpoints.includes(endpoint)) endpoint.close();
  }

  /** Undefined if no server answers. The attributes are made anew for each server. */
  async request(attributes: () => Option[], isWanted = () => true): Promise<Packet | undefined> {
    const code = this.service === 'accounting' ? CODE.accountingRequest : CODE.accessRequest;
    const leave = await this.#window.enter();
    try {
      const tried: Endpoint[] = [];
      for (let next; this.#config && isWanted() && (next = this.#next(tried)); tried.push(next)) {
        const askedAt = performance.now();
        const { attempts, timeout } = this.#config;
        const reply = await next.exchange({ code, attributes: attributes() }, attempts, timeout);
        // One that answers others has only passed over this request.
        if (reply || next.answeredAt < askedAt) this.#judge(next, reply ? 'alive' : 'dead');
        if (reply) return reply;
      }
      return undefined;
    } finally {
      leave();
    }
  }

  #next(tried: readonly Endpoint[]): Endpoint | undefined {
    const untried = this.endpoints.filter((endpoint) => !tried.includes(endpoint));
    const since = performance.now() - (this.#config?.['dead-time'] ?? 0) * 1000;
    const next = untried.find(({ status, failedAt }) => status !== 'dead' || failedAt < since);
    // Only one request finds out whether it is back.
    if (next?.status === 'dead') next.failedAt = performance.now();
    return next ?? untried[0];
  }

  #judge(endpoint: Endpoint, status: ServerStatus): void {
    const before = endpoint.status;
    endpoint.status = status;
    if (status === 'dead') endpoint.failedAt = performance.now();
    if ((status === 'dead') === (before === 'dead') || !this.endpoints.includes(endpoint)) return;
    this.notify(RADIUS_STATUS, { name: endpoint.config.name, service: this.service, status });
  }
}
