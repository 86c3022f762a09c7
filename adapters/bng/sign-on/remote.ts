import { messageOf } from '../../../yang/error.js';
import { NetconfError } from '../../../client/errors.js';
import type { AdapterContext, Changes } from '../../index.js';
import { Worker } from '../../runtime/engine/worker.js';
import { ledgerSlot } from '../../runtime/host/ledger-slot.js';
import {
  SETTINGS as CONTROL_SETTINGS,
  SUBSCRIBER,
  type SubscriberConfig,
  USER_PLANE,
} from '../control-plane/model.js';
import { localUserPlane } from '../service-interface/local-user-plane.js';
import type { Invitation } from '../service-interface/messages.js';
import { USER as LOCAL_USER } from '../user-plane/model.js';
import { invite } from './invite.js';
import {
  GROUP,
  GROUP_STATE,
  POOL,
  RADIUS,
  RATE_PLAN,
  SERVER_STATE,
  RADIUS_STATUS,
  type RadiusConfig,
  SETTINGS,
  type Settings,
  TAKEOVER,
  USER,
  type UserConfig,
  type WideModel,
} from './model.js';
import { Parts } from './parts.js';
import { LOCAL, type Setup, type SignOnEvent, type SignOnProtocol } from './spec.js';

type Calls = SignOnProtocol['calls'];

export const STATIC_LISTS = [SUBSCRIBER, LOCAL_USER] as const;
const SETUP_PATHS = [
  SETTINGS,
  POOL,
  RATE_PLAN,
  GROUP,
  RADIUS,
  USER_PLANE,
  CONTROL_SETTINGS,
] as const;

export const prefixesOf = ({ ipv4, ipv6 }: Pick<SubscriberConfig, 'ipv4' | 'ipv6'>): string[] =>
  [ipv4?.address, ipv4?.gateway, ipv6?.address, ipv6?.['delegated-prefix']].filter(
    (each) => each !== undefined,
  );

/** The sign-on server, as its adapter sees it. It ends with the leadership, so it is no kept engine. */
export class RemoteServer {
  readonly #worker: Worker<SignOnProtocol>;
  readonly #users = new Parts<UserConfig>();
  readonly #taken = new Parts<readonly string[]>();
  readonly #stopping = new AbortController();
  /** Undefined once a commit has outdated it. */
  #setup: Setup | undefined;

  /** Call it between commits. */
  constructor(private readonly context: AdapterContext<WideModel>) {
    this.#worker = new Worker('bng-sign-on', context.log, (event) => this.#hear(event));
    const { configuration } = context;
    for (const { value } of configuration.all(USER)) this.#users.set(value.name, value);
    for (const path of STATIC_LISTS) {
      for (const { value } of configuration.all(path))
        this.#taken.set(path + value.id, prefixesOf(value));
    }
  }

  /** If the commit fails, its reverse is staged over it. */
  stage(changes: Changes<WideModel>): void {
    for (const { keys, after } of changes.of(USER)) this.#users.set(String(keys[0]), after);
    for (const path of STATIC_LISTS) {
      for (const { keys, after } of changes.of(path))
        this.#taken.set(path + String(keys[0]), after && prefixesOf(after));
    }
    if (SETUP_PATHS.some((path) => changes.of(path).length > 0)) this.#setup = undefined;
  }

  /** Only what is stored is sent, since an ended session cannot be undone. */
  publish(): void {
    for (const [part, users] of this.#users.takeChanged())
      this.#worker.set(`users ${part}`, { part, users });
    for (const [part, taken] of this.#taken.takeChanged())
      this.#worker.set(`taken ${part}`, { part, taken });
    // A new process gets the items in the order in which they were set, and this one must be the last.
    this.#worker.set('setup', { setup: (this.#setup ??= this.#readSetup()) });
  }

  call<Name extends keyof Calls>(name: Name, ...[argument]: Parameters<Calls[Name]>) {
    return this.#worker.calls.call([name, argument]) as Promise<Awaited<ReturnType<Calls[Name]>>>;
  }

  stop(): Promise<void> {
    this.#stopping.abort();
    return this.#worker.stop();
  }

  #readSetup(): Setup {
    const { configuration, term } = this.context;
    const ledger = this.context.shared(ledgerSlot).place;
    if (!ledger) throw new Error('This agent has no place for sessions.');
    const all = <Path extends keyof WideModel['config']>(path: Path) =>
      Array.from(configuration.all(path), ({ value }) => value);
    return {
      term,
      ledger,
      settings: configuration.get(SETTINGS) as Settings,
      pools: all(POOL),
      ratePlans: all(RATE_PLAN),
      groups: all(GROUP),
      radius: configuration.get(RADIUS) as RadiusConfig,
      userPlanes: new Map(
        all(USER_PLANE).map(({ name, connection }) => [name, connection.address]),
      ),
      restartTime: configuration.get(CONTROL_SETTINGS)?.['restart-time'] ?? 0,
    };
  }

  #hear(event: SignOnEvent): void {
    if ('invite' in event) return void this.#invite(event.invite, event.invitation);
    this.context.notify(event.notify, event.body);
    if (event.notify === TAKEOVER) this.context.stateChanged(GROUP_STATE);
    if (event.notify === RADIUS_STATUS) this.context.stateChanged(SERVER_STATE);
  }

  async #invite(name: string, invitation: Invitation): Promise<void> {
    try {
      if (name === LOCAL) {
        const local = this.context.shared(localUserPlane);
        if (!local.invite) throw new Error('This agent does not run the adapter bng-user-plane.');
        return await local.invite(invitation);
      }
      const connection = this.context.configuration.get(USER_PLANE, name)?.connection;
      if (!connection) throw new Error('It is no longer configured.');
      await invite(connection, invitation, this.#stopping.signal);
    } catch (error) {
      const isLogin = error instanceof NetconfError && error.code === 'authentication';
      const failure = { identity: invitation.identity, reason: messageOf(error), isLogin };
      await this.call('invitationFailed', failure).catch(() => undefined);
    }
  }
}
