import type { DelegateChanges, DelegateContext } from '../../runtime/delegation/delegate.js';
import { Upkeep } from '../../system/linux/managed/upkeep.js';
import { Filter } from './filter.js';
import {
  HOST_SETTINGS,
  INTERFACE,
  type Model,
  PROFILE,
  SEGMENT,
  SETTINGS,
  USER,
  type User,
} from './model.js';
import { Ports } from './ports.js';
import { Segments } from './segments.js';
import type { Service } from './service.js';
import { Triggers } from './triggers.js';
import { Users } from './users.js';

/** Following the kernel's route events would cost as much as the routes do, so they are checked in turn. */
const USERS_PER_AUDIT = 100;

/** Holds the tables, and keeps the kernel to them. */
export class UserPlane {
  readonly upkeep: Upkeep;
  readonly users = new Users();
  readonly segments = new Segments();
  readonly ports: Ports;
  readonly #filter: Filter;
  readonly #triggers: Triggers;
  #inCharge = false;
  #unaudited?: Iterator<Service>;

  constructor(private readonly context: DelegateContext<Model>) {
    this.#filter = new Filter({
      elements: () => [...this.ports.elements(), ...this.users.elements()],
      markedDownDscp: () => context.configuration.get(SETTINGS)?.['marked-down-dscp'] ?? 0,
    });
    this.upkeep = new Upkeep(context, () => this.#audit());
    this.ports = new Ports(context, this.upkeep);
    this.#triggers = new Triggers(context, this.ports);
  }

  apply(changes: DelegateChanges<Model>): void {
    const { users, ports, segments } = this;
    const interfaces = changes.of(INTERFACE);
    const takesOver = !this.#inCharge;
    if (takesOver && !this.#takeCharge(changes)) return;
    const inherited = takesOver ? Filter.slotsInKernel() : undefined;
    const services = users.update(changes.of(USER), changes.of(PROFILE), inherited);
    const edits = ports.configure(interfaces).concat(users.editsFor(services));
    const moveRoutes = ports.assign(services);
    this.#triggers.listen(!ports.isEmpty);

    if (takesOver) {
      this.#filter.reconcile();
      ports.reconcile();
    } else {
      try {
        if (changes.of(SETTINGS).length > 0) this.#filter.writeRules();
        this.#filter.edit(edits);
      } finally {
        // The reverse change that follows a failure counts on it.
        moveRoutes();
      }
      const ofHost = HOST_SETTINGS.flatMap((path) => (changes as DelegateChanges).of(path));
      if (interfaces.length + ofHost.length > 0) ports.enforceSettings();
    }
    segments.apply(changes.of(SEGMENT));
    if (takesOver) segments.reconcile();
  }

  /** The kernel keeps all that it has been given. */
  stop(): void {
    this.upkeep.stop();
    this.ports.close();
    this.#triggers.listen(false);
    this.#filter.close();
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
    this.ports.repairRoutes(this.#nextToAudit());
  }

  #nextToAudit(): User[] {
    const users: User[] = [];
    this.#unaudited ??= this.users.services();
    while (this.#unaudited && users.length < USERS_PER_AUDIT) {
      const next = this.#unaudited.next();
      if (next.done) this.#unaudited = undefined;
      else users.push(next.value.user);
    }
    return users;
  }
}
