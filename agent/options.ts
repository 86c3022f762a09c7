import type { Adapter } from '../adapters/index.js';
import type { StoreOptions } from '../datastore/etcd/settings.js';
import type { Log } from '../datastore/log.js';
import type { Limits } from './serving/limits.js';
import type { MigrationSource } from './upgrade/load-migration.js';

/** The user's modules, which are served beside the shipped ones. */
export interface ModuleOptions {
  /** Files, or folders of files, to implement. */
  readonly yang?: readonly string[];
  /** The folders' subfolders too, and of each module the newest revision. */
  readonly recursive?: boolean;
  /** Further folders in which imports are looked for. */
  readonly searchPath?: readonly string[];
  /** By module, the only features to turn on. A user's module that is not named has all on. */
  readonly features?: Readonly<Record<string, readonly string[]>>;
  /** Reads patterns as older OpenConfig modules mean them. */
  readonly anchoredPatterns?: boolean;
  /** A file with `schema-mounts` and the YANG library of what is mounted (RFC 8528). */
  readonly extData?: string;
  /** Leaves out a module that cannot compile, and waives a constraint that cannot be met. */
  readonly lenient?: boolean;
}

/** Each has a flag of `yangway serve`, which docs/running/serve.md describes. */
export interface AgentOptions extends ModuleOptions, StoreOptions {
  readonly stateDir?: string;
  /** With `store`: what the other agents call this one, and the host that they send clients to. */
  readonly name?: string;
  readonly advertise?: string;
  /** With `store`: keeps the users, the SSH host keys and the TLS certificate alike on all agents. */
  readonly shareCredentials?: boolean;
  readonly listen?: string;
  /** 0 takes any free port, here and for the other ports. */
  readonly netconfPort?: number;
  readonly restconfPort?: number;
  readonly netconfTlsPort?: number;
  readonly gnmiPort?: number;
  readonly callHome?: readonly string[];
  readonly callHomeTls?: readonly string[];
  /** Also offers SSH's SHA-1 key exchanges, CBC ciphers and MD5, for old clients. */
  readonly legacyAlgorithms?: boolean;
  readonly tlsCert?: string;
  readonly tlsKey?: string;
  readonly clientCa?: string;
  readonly certToName?: readonly string[];
  readonly certToGroup?: readonly ('organizational-unit' | 'organization')[];
  /** The folder whose files NETCONF clients may name by `file:` URLs. */
  readonly urlDir?: string;
  /** Which of the built-in adapters to start. */
  readonly adapters?: 'auto' | 'none' | readonly string[];
  /** Adapters of the user's own, all of which must start. */
  readonly extraAdapters?: readonly Adapter[];
  /** For how many seconds BFD, VRRP and the other engines run on without an agent. */
  readonly keepEngines?: number;
  /** A file with the configuration for a store that has had no commit, and for a factory reset. */
  readonly init?: string;
  /** Carries the stored data over to new modules, once: a file, its steps, or a function. */
  readonly migrate?: MigrationSource;
  readonly distinctStartup?: boolean;
  readonly limits?: Partial<Limits>;
  /** By default, JSON lines on standard error. */
  readonly log?: Log;
}

export const DEFAULT_OPTIONS = {
  listen: '127.0.0.1',
  netconfPort: 8830,
  restconfPort: 8443,
  adapters: 'auto',
} as const satisfies AgentOptions;
