import { onTestFinished } from 'vitest';
import { AddressBook } from '../../../../adapters/bng/sign-on/addresses/address-book.js';
import { Lists } from '../../../../adapters/bng/sign-on/lists.js';
import type {
  GroupConfig,
  PoolConfig,
  RadiusConfig,
  Settings,
  UserConfig,
} from '../../../../adapters/bng/sign-on/model.js';
import { partOf } from '../../../../adapters/bng/sign-on/parts.js';
import { SignOnServer } from '../../../../adapters/bng/sign-on/server.js';
import { Journal } from '../../../../adapters/bng/sign-on/sessions/journal.js';
import type { SessionRecord } from '../../../../adapters/bng/sign-on/sessions/record.js';
import type { Setup } from '../../../../adapters/bng/sign-on/spec.js';
import type { Ledger, LedgerWrite } from '../../../../datastore/ledger/ledger.js';
import { waitFor } from '../../../rig/wait.js';
import { FakeClock } from '../../../support/fake-clock.js';
import { recordingLog } from '../../../support/recording-log.js';
import { GATEWAY_MAC, Host, type Place } from './host.js';
import { ScriptedPlane } from './scripted-plane.js';

export const until = <T>(what: string, probe: () => T | Promise<T>) =>
  waitFor(what, probe, { intervalMs: 2 });

export const POOLS: PoolConfig[] = [
  { name: 'v4', prefix: '100.64.0.0/22', use: 'addresses' },
  { name: 'v6', prefix: '2001:db8:a::/64', use: 'addresses' },
  {
    name: 'homes',
    prefix: '2001:db8:d000::/36',
    use: 'delegated-prefixes',
    'delegated-length': 56,
  },
  { name: 'links', prefix: '2001:db8:b::/48', use: 'link-prefixes' },
];

export const GROUP: GroupConfig = {
  name: 'town',
  'user-plane': 'east',
  interface: 'access0',
  'gateway-mac': GATEWAY_MAC,
  'access-type': ['ipoe', 'pppoe'],
  authentication: 'accept-all',
  accounting: true,
  pool: ['v4', 'v6', 'homes'],
  'dns-server': ['192.0.2.53', '2001:db8::53'],
  'lease-time': 3600,
  probing: { interval: 60, attempts: 0 },
  ipoe: { username: 'mac-address' },
  pppoe: { 'authentication-protocol': ['chap', 'pap'], mtu: 1492 },
  limits: { 'port-rate': 10_000, 'line-rate': 200, 'host-rate': 30 },
};

export interface Wishes {
  readonly group?: Partial<GroupConfig>;
  readonly groups?: readonly GroupConfig[];
  readonly pools?: readonly PoolConfig[];
  readonly ratePlans?: Setup['ratePlans'];
  readonly radius?: Partial<RadiusConfig>;
  readonly settings?: Partial<Settings>;
  readonly users?: readonly UserConfig[];
  readonly restartTime?: number;
}

const setupOf = (wishes: Wishes): Setup => ({
  term: 0,
  ledger: { stateDir: '' },
  settings: {
    'nas-identifier': 'bng1',
    'service-port': 0,
    'takeover-time': 60_000,
    'notification-rate': 100,
    ...wishes.settings,
  },
  pools: wishes.pools ?? POOLS,
  ratePlans: wishes.ratePlans ?? [
    { name: 'gold', upstream: { pir: 2000 }, downstream: { pir: 8000, cir: 4000 } },
  ],
  groups: wishes.groups ?? [{ ...GROUP, ...wishes.group }],
  radius: {
    timeout: 2000,
    attempts: 10,
    'dead-time': 60,
    'dynamic-authorization': { port: 0 },
    ...wishes.radius,
  },
  userPlanes: new Map(),
  restartTime: wishes.restartTime ?? 120,
});

class MemoryLedger implements Ledger {
  readonly records = new Map<string, string>();
  fault?: string;
  /** Writes wait for it. */
  turn?: Promise<unknown>;

  async load() {
    return this.records;
  }

  async write(writes: readonly LedgerWrite[]) {
    await this.turn;
    if (this.fault) throw new Error(this.fault);
    for (const [key, value] of writes) {
      if (value === undefined) this.records.delete(key);
      else this.records.set(key, value);
    }
  }

  async close() {}
}

/** A sign-on server in this process, on a clock that the test moves, with scripted user planes. */
export class Testbed {
  readonly planes = { east: new ScriptedPlane(), west: new ScriptedPlane() };
  readonly plane = this.planes.east;
  readonly ledger = new MemoryLedger();
  readonly log = recordingLog();
  readonly #notifications: { name: string; body: Record<string, unknown> }[] = [];
  readonly #hosts: Host[] = [];
  clock = new FakeClock();
  server!: SignOnServer;
  lists!: Lists;

  private constructor(private wishes: Wishes) {
    for (const plane of Object.values(this.planes)) {
      plane.onFrame = (frame) => this.#hosts.forEach((host) => host.offer(frame));
    }
  }

  static async start(wishes: Wishes = {}): Promise<Testbed> {
    const bed = new Testbed(wishes);
    onTestFinished(() => bed.server.stop());
    await bed.#boot();
    return bed;
  }

  host(number: number, place: Place = {}): Host {
    const active = () =>
      Object.values(this.planes).find((plane) => plane.isReachable && plane.ports[0]?.isActive);
    const host = new Host(number, place, (frame) => (place.through ?? active())?.punt(frame));
    this.#hosts.push(host);
    return host;
  }

  configure(wishes: Wishes): void {
    this.server.configure(setupOf((this.wishes = { ...this.wishes, ...wishes })));
  }

  /** The next server has only the ledger, and the same time. */
  async restart(wishes: Wishes = {}): Promise<void> {
    await this.server.stop();
    this.wishes = { ...this.wishes, ...wishes };
    const now = this.clock.now();
    (this.clock = new FakeClock()).advance(now);
    await this.#boot();
  }

  get state() {
    return this.server.summary.state;
  }

  get group() {
    return this.server.summary.groups.get('town')!;
  }

  notifications(name: string) {
    return this.#notifications
      .filter((each) => each.name.endsWith(`:${name}`))
      .map(({ body }) => body);
  }

  notified(name: string, count = 1) {
    return until(name, () => this.notifications(name)[count - 1]);
  }

  sessions() {
    return this.server.report(this.server.sessions.table.find({}).map(({ id }) => id));
  }

  /** Resolves once the server has dealt with all that was sent to it, and the plane has had its answers. */
  async settle(): Promise<void> {
    const marker = this.host(0xffff);
    for (let round = 0; round < 2; round++) {
      marker.sendPppoe(1, Buffer.alloc(2));
      await marker.next();
      await this.sessions();
      await new Promise((resolve) => setImmediate(resolve));
    }
  }

  /** In steps, after each of which the server may ask its user plane. */
  async pass(seconds: number, steps = 1): Promise<void> {
    for (let step = 0; step < steps; step++) {
      this.clock.advance((seconds * 1000) / steps);
      await this.settle();
    }
  }

  async #boot(): Promise<void> {
    const { clock, log, ledger } = this;
    const book = new AddressBook();
    const lists = (this.lists = new Lists(book));
    for (const user of this.wishes.users ?? [])
      lists.setUsers(partOf(user.name), new Map([[user.name, user]]));
    const stored = Array.from(ledger.records.values(), (text) => JSON.parse(text) as SessionRecord);
    const server: SignOnServer = new SignOnServer(
      {
        ...{ clock, log, book, lists, journal: new Journal(ledger, log) },
        emit: (event) => {
          if ('notify' in event)
            return void this.#notifications.push({ name: event.notify, body: { ...event.body } });
          const { invite, invitation } = event;
          this.planes[invite as 'east']
            .follow(invitation)
            .catch((error: Error) =>
              server.service.invitationFailed(invitation.identity, error.message, false),
            );
        },
      },
      setupOf(this.wishes),
      stored,
    );
    this.server = server;
    const isReady = ({ serving, reason }: { serving?: string; reason?: string }) =>
      serving !== 'none' && !reason;
    if (!Object.values(this.planes).every(({ isReachable }) => isReachable)) return;
    await until('the user planes', () => [...server.summary.groups.values()].every(isReady));
    await until(
      'an active port',
      () =>
        server.summary.groups.size === 0 ||
        Object.values(this.planes).some(({ ports }) => ports[0]?.isActive),
    );
  }
}
