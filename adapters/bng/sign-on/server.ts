import { isDeepStrictEqual } from 'node:util';
import type { Log } from '../../../datastore/log.js';
import { messageOf } from '../../../yang/error.js';
import type { Clock } from '../../runtime/engine/clock.js';
import type { AddressBook } from './addresses/address-book.js';
import { dispatch } from './dispatch.js';
import { IpServices } from './ipoe/ip-services.js';
import { Ipoe } from './ipoe/ipoe.js';
import type { Lists } from './lists.js';
import type { Notify, RatePlan, SessionState } from './model.js';
import type { Group } from './planes/group.js';
import { Groups } from './planes/groups.js';
import { ServiceInterface } from './planes/service-interface.js';
import { Pppoe } from './ppp/pppoe.js';
import { Accounting } from './radius/accounting.js';
import { DynamicRequests } from './radius/dynamic-requests.js';
import { DynamicServer } from './radius/dynamic-server.js';
import { Radius } from './radius/radius.js';
import { Announcer } from './sessions/announcer.js';
import { Authenticator } from './sessions/authenticator.js';
import type { Journal } from './sessions/journal.js';
import { Leases } from './sessions/leases.js';
import type { SessionRecord } from './sessions/record.js';
import { reportSession } from './sessions/report.js';
import { Sessions } from './sessions/sessions.js';
import { Supervisor } from './sessions/supervisor.js';
import type { Setup, SignOnEvent, Summary } from './spec.js';

/** For fresh counters. After it, the last that were read are reported. */
const READ_MS = 2000;
/** No part of the list of users has this number. */
const RELAYS_PART = -1;

export interface ServerParts {
  readonly clock: Clock;
  readonly log: Log;
  readonly journal: Journal;
  readonly book: AddressBook;
  readonly lists: Lists;
  emit(event: SignOnEvent): void;
}

/** Puts the parts together, and gives each its configuration. */
export class SignOnServer {
  readonly sessions: Sessions;
  readonly service: ServiceInterface;
  readonly groups: Groups;
  readonly #radius: Radius;
  readonly #accounting: Accounting;
  readonly #dynamic: DynamicServer;
  readonly #announcer: Announcer;
  readonly #supervisor: Supervisor;
  #ratePlans = new Map<string | undefined, RatePlan>();
  #setup: Setup;

  constructor(
    private readonly parts: ServerParts,
    setup: Setup,
    stored: Iterable<SessionRecord>,
  ) {
    const { clock, log, journal, book, lists } = parts;
    const notify: Notify = (path, body) => parts.emit({ notify: path, body } as SignOnEvent);
    this.#setup = setup;
    this.#radius = new Radius(notify);
    this.#accounting = new Accounting(this.#radius, clock);
    this.#announcer = new Announcer(clock, notify);
    this.#supervisor = new Supervisor(clock, () => this.sessions);
    const sessions = (this.sessions = new Sessions({
      clock,
      journal,
      leases: new Leases(book, clock),
      accounting: this.#accounting,
      announcer: this.#announcer,
      ratePlanOf: (name) => this.#ratePlans.get(name),
      patienceMs: () => this.#setup.restartTime * 1000,
      watch: (session) => this.#supervisor.watch(session),
    }));
    const authenticator = new Authenticator(sessions, this.#radius, {
      userNamed: (name) => lists.userNamed(name),
      hasRatePlan: (name) => this.#ratePlans.has(name),
    });
    const requests = new DynamicRequests(sessions, authenticator, this.#radius, clock);
    this.#dynamic = new DynamicServer(clock, (request) => requests.obey(request));
    const ip = new IpServices(new Ipoe(sessions, authenticator));
    const acName = () => this.#setup.settings['nas-identifier'];
    const pppoe = new Pppoe({ clock, sessions, authenticator, ip, acName });
    this.service = new ServiceInterface(setup.term, log, (invite, invitation) =>
      parts.emit({ invite, invitation }),
    );
    const report = (error: unknown) =>
      log.error({ reason: messageOf(error) }, 'a request was dropped');
    this.groups = new Groups(this.service, {
      notify,
      send: (plane, vni, frame) => this.service.send(plane, vni, frame),
      receive(group, frame) {
        sessions.gate.hear();
        dispatch(group, frame, ip, pppoe)?.catch(report);
      },
    });
    this.#apply(setup);
    this.#restore(stored);
  }

  configure(setup: Setup): void {
    const before = this.#setup;
    this.#apply(setup);
    const differs = (pick: (each: Setup) => unknown) =>
      !isDeepStrictEqual(pick(before), pick(setup));
    const ofGroups = (pick: (group: Setup['groups'][number]) => unknown) => (each: Setup) =>
      each.groups.map(pick);
    const changesSessions = [
      (each: Setup) => [each.pools, each.ratePlans],
      ofGroups((group) => [
        group.name,
        group['user-plane'],
        group.interface,
        group.standby,
        group['rate-plan'],
      ]),
    ].some(differs);
    for (const plane of this.service.userPlanes) {
      if (plane.ports.size > 0) void (changesSessions ? plane.synchronize() : plane.sendPorts());
    }
    const changesTimes = [
      ofGroups((group) => [group.probing, group['lease-time']]),
      (each: Setup) => each.radius['interim-interval'],
    ];
    if (changesTimes.some(differs))
      for (const session of this.sessions.table.all()) this.#supervisor.watch(session);
  }

  /** A commit is refused if it takes a session's address, but it may have been checked just before. */
  yieldTo(prefixes: Iterable<string>): void {
    for (const prefix of prefixes) {
      const session = this.sessions.table.get(this.parts.book.holderOf(prefix)?.id ?? '');
      if (session) void this.sessions.end(session, 'admin-reset');
    }
  }

  async report(ids: readonly string[]): Promise<SessionState[]> {
    const { clock } = this.parts;
    const sessions = ids.flatMap((id) => this.sessions.table.get(id) ?? []);
    const readings = Promise.all(sessions.map((session) => session.group.read(session)));
    await new Promise((resolve) => {
      void readings.then(resolve);
      clock.timer(() => resolve(undefined)).setAfter(READ_MS);
    });
    const skew = Math.round((clock.date() - clock.now()) / 1000) * 1000;
    return sessions.map((session) => reportSession(session, skew));
  }

  get summary(): Summary {
    const { sessions, service } = this;
    const { journal, book } = this.parts;
    const state = {
      fault: journal.shortage ?? service.fault ?? this.#dynamic.fault,
      sessions: sessions.table.size - sessions.signingOn.size,
      'signing-on': sessions.signingOn.size,
      'unsent-stops': this.#accounting.unsentStops,
      'sign-ons': String(this.#announcer.counters.signOns),
      'failed-sign-ons': String(this.#announcer.counters.failures),
      frames: String(service.counters.frames),
      'malformed-frames': String(service.counters.malformed),
      'overload-drops': String(sessions.gate.turnedAway),
      'refused-dynamic-requests': String(this.#dynamic.refused),
    };
    const groups = new Map(
      Array.from(this.groups.byName, ([name, group]) => [
        name,
        { ...group.state, sessions: sessions.countIn(name) },
      ]),
    );
    const pools = new Map(Array.from(book.pools, ([name, pool]) => [name, pool.usage]));
    return { state, groups, pools, servers: this.#radius.states };
  }

  /** Sessions go on: the user planes forward, and the next server finds them stored. */
  async stop(): Promise<void> {
    for (const session of this.sessions.table.all()) session.timer?.cancel();
    for (const plane of this.service.userPlanes) this.service.drop(plane);
    this.#dynamic.configure();
    this.#radius.close();
    await this.parts.journal.close();
  }

  #apply(setup: Setup): void {
    const { settings, pools, radius } = setup;
    if (setup === this.#setup || !isDeepStrictEqual(pools, this.#setup.pools))
      this.parts.book.setPools(pools);
    this.#setup = setup;
    const relays = setup.groups.flatMap(({ ipoe }) => ipoe.relay ?? []);
    this.parts.book.reserve('promised', RELAYS_PART, relays);
    this.#ratePlans = new Map(setup.ratePlans.map((plan) => [plan.name, plan]));
    this.#announcer.rate = settings['notification-rate'];
    this.#supervisor.interimInterval = radius['interim-interval'];
    this.#radius.configure(radius, settings['nas-identifier']);
    this.#dynamic.configure(radius['dynamic-authorization']);
    this.service.setPort(settings['service-port']);
    this.groups.configure(setup.groups, setup.userPlanes, (group) => this.#empty(group));
    for (const plane of this.service.userPlanes) plane.silenceLimitMs = settings['takeover-time'];
  }

  #empty({ residents }: Group): Promise<unknown> {
    const sessions = [...residents].flatMap(({ id }) => this.sessions.table.get(id) ?? []);
    return Promise.all(sessions.map((session) => this.sessions.end(session, 'admin-reset')));
  }

  #restore(stored: Iterable<SessionRecord>): void {
    const orphanage = this.groups.orphanage();
    for (const record of stored) {
      const group = this.groups.byName.get(record.group);
      if (!group) record.end ??= { cause: 'admin-reset', at: Math.floor(this.parts.clock.now()) };
      const session = this.sessions.restore(record, group ?? orphanage);
      const isTaken = Object.values(session?.claims ?? {}).some((claim) =>
        this.parts.book.taken.find(claim),
      );
      if (session && isTaken) void this.sessions.end(session, 'admin-reset');
    }
  }
}
