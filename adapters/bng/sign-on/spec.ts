// What the adapter and the sign-on server, which is its worker, say to each other.
import type { LedgerPlace } from '../../../datastore/ledger/ledger.js';
import type { Invitation } from '../service-interface/messages.js';
import type {
  Criteria,
  GroupConfig,
  GroupState,
  Notifications,
  PoolConfig,
  PoolState,
  RadiusConfig,
  RatePlan,
  ServerState,
  SessionState,
  Settings,
  SignOnState,
  UserConfig,
} from './model.js';

/** Stands for the user plane in this agent. No other has an empty name. */
export const LOCAL = '';

/** All but the long lists. */
export interface Setup {
  readonly term: number;
  readonly ledger: LedgerPlace;
  readonly settings: Settings;
  readonly pools: readonly PoolConfig[];
  readonly ratePlans: readonly RatePlan[];
  readonly groups: readonly GroupConfig[];
  readonly radius: RadiusConfig;
  /** By name: the host at which each user plane is managed. */
  readonly userPlanes: ReadonlyMap<string, string>;
  /** In seconds: how long the last counters of a user plane that is away are waited for. */
  readonly restartTime: number;
}

/** The setup comes last, so that nobody signs on before the lists are whole. */
export type Item =
  | { readonly setup: Setup }
  /** A part of the list of users, by name. */
  | { readonly part: number; readonly users: ReadonlyMap<string, UserConfig> }
  /** Of a part of the static subscribers, by id: their addresses and prefixes. */
  | { readonly part: number; readonly taken: ReadonlyMap<string, readonly string[]> };

export type SignOnEvent =
  | {
      [Path in keyof Notifications]: { readonly notify: Path; readonly body: Notifications[Path] };
    }[keyof Notifications]
  /** The adapter has the logins, so it delivers this. Unless it fails, the user plane calls. */
  | { readonly invite: string; readonly invitation: Invitation };

export interface Summary {
  readonly state: SignOnState;
  readonly groups: ReadonlyMap<string, GroupState>;
  readonly pools: ReadonlyMap<string, Omit<PoolState, 'segment'>>;
  readonly servers: ReadonlyMap<string, ServerState>;
}

export interface SignOnProtocol {
  readonly item: Item;
  readonly event: SignOnEvent;
  readonly calls: {
    summary(): Summary;
    pool(name: string): PoolState | undefined;
    /** In order. */
    ids(criteria: Criteria): string[];
    /** With fresh counters. Those that have gone are left out. */
    sessions(ids: readonly string[]): Promise<SessionState[]>;
    clear(criteria: Criteria): Promise<number>;
    /** For each address or prefix, the id of a session that has a part of it. */
    holders(prefixes: readonly string[]): (string | undefined)[];
    /** Returns why it cannot be done. */
    switchOver(group: string): string | undefined;
    invitationFailed(failure: {
      readonly identity: string;
      readonly reason: string;
      readonly isLogin: boolean;
    }): void;
  };
}
