import { randomInt } from 'node:crypto';
import { covers } from '../../../system/linux/prefixes.js';
import { listAddresses } from '../../../system/linux/rtnetlink/addresses.js';
import { isLinkLocal } from '../../../system/linux/addresses.js';
import { OWNER_MARK } from '../../../system/linux/rtnetlink/rtnetlink.js';
import type { Host, Reading, SessionSpec } from '../../service-interface/messages.js';
import type { AccessPort, AccessPorts } from './access-ports.js';
import type { Datapath } from './datapath.js';
import {
  addressKey,
  encodeService,
  GATEWAY_SERVICE,
  newAccount,
  readingIn,
  SERVICE,
} from './layout.js';
import { needsOf, SessionRoutes } from './routes.js';

interface Entry {
  /** Unless it is closed, or inherited from an earlier run. */
  spec?: SessionSpec;
  /** As it was when the session's routes were counted. */
  port?: AccessPort;
  /** In the map of addresses, as text. */
  keys: string[];
  /** The last channel that has named it. */
  channel: number;
}

const idKey = (id: string) => Buffer.from(id, 'hex');
const idIn = (service: Buffer) => service.toString('hex', SERVICE.id, SERVICE.id + 8);
const hostKey = (port: string, { mac, tags }: Host) =>
  `${port} ${mac} ${tags[0]?.id} ${tags[1]?.id}`;

/** The sessions in the kernel. */
export class SessionTable {
  /** Counts the channels. */
  #channel = 0;
  #controlPlane: string | undefined;
  readonly routes: SessionRoutes;
  readonly #entries = new Map<string, Entry>();
  readonly #pppoe = new Map<string, SessionSpec>();
  #collisionOf: ReturnType<typeof collisionFinder> | undefined;

  constructor(
    private readonly datapath: Datapath,
    private readonly ports: AccessPorts,
  ) {
    this.routes = new SessionRoutes(datapath);
    const { accounts, addresses } = datapath.maps;
    for (const key of accounts.keys())
      this.#entries.set(key.toString('hex'), { keys: [], channel: -1 });
    for (const key of addresses.keys()) {
      const service = addresses.get(key);
      if (!service || service.equals(GATEWAY_SERVICE)) continue;
      const entry = this.#entries.get(idIn(service));
      if (entry) entry.keys.push(key.toString('latin1'));
      else addresses.delete(key);
    }
  }

  get isEmpty(): boolean {
    return this.#entries.size === 0;
  }

  /** Those that have an address. */
  get size(): number {
    let size = 0;
    for (const { keys } of this.#entries.values()) if (keys.length > 0) size++;
    return size;
  }

  get hasPppoe(): boolean {
    return this.#pppoe.size > 0;
  }

  *specs(): Generator<SessionSpec> {
    for (const { spec } of this.#entries.values()) if (spec) yield spec;
  }

  pppoeOf(port: string, host: Host): SessionSpec | undefined {
    return this.#pppoe.get(hostKey(port, host));
  }

  channelOpened(controlPlane: string | undefined): void {
    this.#channel++;
    this.#controlPlane = controlPlane;
    this.networkChanged();
  }

  networkChanged(): void {
    this.#collisionOf = undefined;
  }

  set(specs: readonly SessionSpec[]): (string | null)[] {
    const collisionOf = (this.#collisionOf ??= collisionFinder(
      this.datapath.link,
      this.#controlPlane,
    ));
    const refusals = specs.map((spec) => {
      const port = this.ports.named(spec.interface);
      const refusal = port ? collisionOf(spec) : `${spec.interface} is no port for signing on.`;
      Object.assign(this.#entries.get(spec.id) ?? {}, { channel: this.#channel });
      return refusal ?? this.#install(spec, port);
    });
    const faultOf = this.routes.flush();
    return specs.map(
      (spec, index) =>
        refusals[index] ??
        needsOf(spec, this.ports.named(spec.interface)).map(faultOf).find(Boolean) ??
        null,
    );
  }

  read(ids: readonly string[]): (Reading | null)[] {
    return ids.map((id) => {
      const account = this.#entries.has(id)
        ? this.datapath.maps.accounts.get(idKey(id))
        : undefined;
      return account ? readingIn(account) : null;
    });
  }

  close(ids: readonly string[]): void {
    for (const id of ids) {
      const entry = this.#entries.get(id);
      if (entry)
        this.#replace(
          id,
          Object.assign(entry, { channel: this.#channel }),
          undefined,
          undefined,
          [],
        );
    }
    this.routes.flush();
  }

  delete(ids: readonly string[]): void {
    this.close(ids);
    for (const id of ids)
      if (this.#entries.delete(id)) this.datapath.maps.accounts.delete(idKey(id));
  }

  sweep(): void {
    this.delete(
      [...this.#entries].filter(([, { channel }]) => channel !== this.#channel).map(([id]) => id),
    );
    this.routes.reconcile({ sweeps: true });
  }

  /** Routes follow their port's role and MTU, and the sessions of a port that has gone are closed. */
  followPorts(): void {
    for (const [id, entry] of this.#entries) {
      const { spec, keys } = entry;
      const port = spec && this.ports.named(spec.interface);
      if (spec && !port) this.#replace(id, entry, undefined, undefined, []);
      else if (routingOf(port) !== routingOf(entry.port))
        this.#replace(id, entry, spec, port, keys);
    }
    this.routes.flush();
  }

  #install(spec: SessionSpec, port?: AccessPort): string | undefined {
    const { accounts, addresses } = this.datapath.maps;
    const { id, ipv4, ipv6 } = spec;
    const known = this.#entries.get(id);
    if (!known && !accounts.ensure(idKey(id), newAccount(randomInt(2 ** 32))))
      return 'It has no room for more sessions.';
    const entry = known ?? { spec: undefined, port: undefined, keys: [], channel: this.#channel };
    this.#entries.set(id, entry);
    const keys = [...(ipv4 ? [ipv4.address] : []), ...ipv6].map(addressKey);
    this.#replace(
      id,
      entry,
      spec,
      port,
      keys.map((key) => key.toString('latin1')),
    );
    const service = encodeService(spec);
    return keys.every((key) => addresses.set(key, service))
      ? undefined
      : 'It has no room for more addresses.';
  }

  #replace(
    id: string,
    entry: Entry,
    spec: Entry['spec'],
    port: Entry['port'],
    keys: string[],
  ): void {
    const { addresses } = this.datapath.maps;
    for (const text of entry.keys.filter((each) => !keys.includes(each))) {
      const key = Buffer.from(text, 'latin1');
      const service = addresses.get(key);
      // Another session may have taken it.
      if (service && idIn(service) === id) addresses.delete(key);
    }
    const old = entry.spec;
    this.routes.count(needsOf(old, entry.port), -1);
    this.routes.count(needsOf(spec, port), 1);
    if (old?.pppoe && this.pppoeOf(old.interface, old) === old)
      this.#pppoe.delete(hostKey(old.interface, old));
    if (spec?.pppoe) this.#pppoe.set(hostKey(spec.interface, spec), spec);
    Object.assign(entry, { spec, port, keys });
  }
}

/** All that a port's routes depend on. */
export const routingOf = (port?: AccessPort): number =>
  (port?.spec.isActive && port.link?.mtu) || 0;

/** A session's route must not take a connected subnet away, or the control plane. */
function collisionFinder(
  sessionLink: number,
  controlPlane?: string,
): (spec: SessionSpec) => string | undefined {
  const subnets = listAddresses()
    .filter(
      ({ link, ip, mark }) =>
        link !== sessionLink && !isLinkLocal(ip) && mark !== OWNER_MARK.bngUser,
    )
    .map(({ ip, prefixLength }) => `${ip}/${prefixLength}`);
  const verdicts = new Map<string, string | undefined>();
  const check = (segment: string) => {
    if (!verdicts.has(segment)) {
      const subnet = subnets.find((each) => covers(each, segment) || covers(segment, each));
      if (subnet) verdicts.set(segment, `${segment} overlaps its own ${subnet}.`);
      else
        verdicts.set(
          segment,
          controlPlane && covers(segment, controlPlane)
            ? `${segment} has the control plane's ${controlPlane}.`
            : undefined,
        );
    }
    return verdicts.get(segment);
  };
  return ({ segments }) => segments.map(check).find(Boolean);
}
