import { isDeepStrictEqual } from 'node:util';
import { messageOf } from '../../../yang/error.js';
import type { DelegateChanges, DelegateContext } from '../../runtime/delegation/delegate.js';
import { Upkeep } from '../../system/linux/managed/upkeep.js';
import { collisionFinder, type Holding } from '../holdings.js';
import { Announcer } from './announcer.js';
import { Detour } from './detour/detour.js';
import { admissionsOf, type Edit } from './elements.js';
import { Filter } from './filter.js';
import {
  HOST_SETTINGS,
  INTERFACE,
  LAST_READINGS,
  type Model,
  PROFILE,
  SEGMENT,
  SETTINGS,
  type Settings,
  USER,
  type User,
} from './model.js';
import { connectedSubnets, segmentCollisionOf } from './own-network.js';
import { Ports } from './ports.js';
import { isSilent, readingsOf } from './report.js';
import { Segments } from './segments.js';
import type { Service, ServiceChange } from './service.js';
import { Triggers } from './triggers.js';
import { Users } from './users.js';

/** Following the kernel's route events would cost as much as the routes do, so they are checked in turn. */
const USERS_PER_AUDIT = 100;
const READINGS_PER_NOTIFICATION = 1000;

/** Holds the tables, and keeps the kernel to them. */
export class UserPlane {
  readonly upkeep: Upkeep;
  readonly users = new Users({
    whyNoDetour: () => this.detour.whyNot(),
    collisionOf: (user) => this.#collisionOf(user)?.[0],
  });
  readonly segments = new Segments((prefix) => segmentCollisionOf(prefix, this.#subnets));
  readonly detour: Detour = new Detour({
    services: () => this.users.services(),
    markedDownDscp: () => this.#settings['marked-down-dscp'],
  });
  readonly ports: Ports;
  readonly #filter: Filter;
  readonly #triggers: Triggers;
  readonly #announcer: Announcer;
  /** Provisioned since this worker started. */
  readonly #newcomers = new WeakSet<User>();
  #subnets: readonly Holding[] = [];
  #collisionOf = collisionFinder([]);
  #inCharge = false;
  #unaudited?: Iterator<Service>;

  constructor(private readonly context: DelegateContext<Model>) {
    this.#filter = new Filter({
      elements: () => [...this.ports.elements(), ...this.users.elements()],
      settings: () => this.#settings,
    });
    this.upkeep = new Upkeep(context, () => this.#audit());
    this.ports = new Ports(context, this.upkeep, (user, hasNewMac) => {
      if (hasNewMac) this.#announcer.tell(user);
      else this.#remind(this.users.serviceOf(user.id));
    });
    this.#announcer = new Announcer(
      ({ id, interface: name }) =>
        this.users.serviceOf(id)?.user.interface === name
          ? this.ports.named(name)?.link
          : undefined,
      (error) =>
        this.upkeep.warn({ reason: messageOf(error) }, 'hosts are not told of their gateway'),
    );
    this.#triggers = new Triggers(context, this.ports);
  }

  apply(changes: DelegateChanges<Model>): void {
    const { users, ports, segments } = this;
    const interfaces = changes.of(INTERFACE);
    const takesOver = !this.#inCharge;
    if (takesOver && !this.#takeCharge(changes)) return;
    const portEdits = ports.configure(interfaces);
    const haveSubnetsChanged = (takesOver || interfaces.length > 0) && this.#readSubnets();

    if (takesOver) {
      const services = users.update(changes.of(USER), changes.of(PROFILE), Filter.slotsInKernel());
      users.editsFor(services);
      ports.assign(services);
      this.detour.reconcile();
      this.#filter.reconcile();
      ports.reconcile();
      // Those of an earlier run may have been moved away since, and must not be drawn back.
      if (!changes.initial) this.#announce(services);
    } else {
      this.#serve(users.update(changes.of(USER), changes.of(PROFILE)), portEdits);
      if (changes.of(SETTINGS).length > 0) {
        this.#filter.writeRules();
        this.detour.follow();
      }
      if (haveSubnetsChanged) this.#review();
      const ofHost = HOST_SETTINGS.flatMap((path) => (changes as DelegateChanges).of(path));
      if (interfaces.length + ofHost.length > 0) ports.enforceSettings();
    }
    this.#triggers.listen(!ports.isEmpty);
    segments.apply(changes.of(SEGMENT));
    if (takesOver) segments.reconcile();
  }

  /** After a change to links or addresses. */
  followNetwork(): void {
    if (!this.#inCharge) return;
    this.detour.follow();
    if (this.#readSubnets()) this.#review();
  }

  /** The kernel keeps all that it has been given. */
  stop(): void {
    this.upkeep.stop();
    this.ports.close();
    this.#triggers.listen(false);
    this.#filter.close();
    this.#announcer.close();
    this.detour.close();
  }

  get #settings(): Settings {
    return this.context.configuration.get(SETTINGS) as Settings;
  }

  #serve(changes: readonly ServiceChange[], portEdits: readonly Edit[] = []): void {
    const edits = portEdits.concat(this.users.editsFor(changes));
    const moveRoutes = this.ports.assign(changes);
    try {
      this.#takeLastReadings(changes.flatMap(({ before, after }) => (!after && before) || []));
      this.detour.add(changes);
      this.#filter.edit(edits);
    } finally {
      // The reverse change that follows a failure counts on both.
      this.detour.remove(changes);
      moveRoutes();
    }
    this.#announce(changes);
  }

  #takeLastReadings(leaving: readonly Service[]): void {
    if (leaving.length === 0) return;
    this.#filter.shutOut(leaving.flatMap(({ user, slot }) => admissionsOf(user, slot)));
    const readings = readingsOf(leaving, this.users.size, this.detour);
    while (readings.length > 0)
      this.context.notify(LAST_READINGS, { user: readings.splice(0, READINGS_PER_NOTIFICATION) });
  }

  #announce(changes: readonly ServiceChange[]): void {
    for (const { before, after } of changes) {
      if (!after || after.user === before?.user) continue;
      this.#newcomers.add(after.user);
      this.#announcer.tell(after.user);
    }
  }

  /** A host may come after its entry. */
  #remind(service?: Service): void {
    if (!service || !this.#newcomers.has(service.user)) return;
    if (isSilent(service)) this.#announcer.tell(service.user);
    else this.#newcomers.delete(service.user);
  }

  /** Returns whether they have changed. */
  #readSubnets(): boolean {
    const subnets = connectedSubnets((name) => this.ports.named(name)?.config !== undefined);
    if (isDeepStrictEqual(subnets, this.#subnets)) return false;
    this.#subnets = subnets;
    this.#collisionOf = collisionFinder(subnets);
    return true;
  }

  /** A user gives way to a subnet that has come, and is served again when that has gone. */
  #review(): void {
    const changes = this.users.reviewed();
    if (changes.length === 0) return;
    this.#serve(this.users.update(changes, []));
    this.context.stateChanged(USER);
  }

  /** An agent that has never had tables leaves alone those in the kernel: they are another's. */
  #takeCharge(changes: DelegateChanges<Model>): boolean {
    const { memo } = this.context;
    if (memo.read() === undefined) {
      const lists = [PROFILE, INTERFACE, SEGMENT] as const;
      if (lists.every((list) => changes.of(list).length === 0)) return false;
      memo.write({});
    }
    return (this.#inCharge = true);
  }

  #audit(): void {
    if (!this.segments.isEmpty) this.segments.reconcile();
    if (this.ports.isEmpty) return;
    if (this.#filter.hasDrifted()) {
      this.context.log.warn(
        {},
        'the nftables tables were changed by something else, and are put back',
      );
      this.#filter.reconcile();
    }
    this.ports.enforceSettings();
    this.detour.follow();
    const sample = this.#nextToAudit();
    this.ports.repairRoutes(sample.map(({ user }) => user));
    for (const service of sample) this.#remind(service);
  }

  #nextToAudit(): Service[] {
    const users: Service[] = [];
    this.#unaudited ??= this.users.services();
    while (this.#unaudited && users.length < USERS_PER_AUDIT) {
      const next = this.#unaudited.next();
      if (next.done) this.#unaudited = undefined;
      else users.push(next.value);
    }
    return users;
  }
}
