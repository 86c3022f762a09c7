import { existsSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { AdapterStatus } from '../adapters/runtime/host/adapter-host.js';
import { openLmdbStore } from '../datastore/store/lmdb-store.js';
import { insisting } from '../datastore/store/store.js';
import type { Schema } from '../yang/schema/schema.js';
import { loadAgentSchema } from './lifecycle/agent-schema.js';
import { announceStop } from './lifecycle/announce-stop.js';
import { checkKeepEngines } from './lifecycle/keeping.js';
import { checkAgentOptions } from './lifecycle/option-checks.js';
import { closable, type OnClose } from './lifecycle/stops.js';
import { candidateOf, checkClusterOptions } from './cluster/identity.js';
import type { ClusterStatus } from './cluster/member.js';
import { startGnmiIfWanted } from './gnmi/index.js';
import { limitsOf } from './serving/limits.js';
import { explainListenError } from './serving/listen-error.js';
import { createLog } from './monitoring/log.js';
import { auditChange } from './monitoring/audit-change.js';
import { fetchCredentials, openSharedStore } from './cluster/open-store.js';
import type { NetconfServer } from './netconf/server.js';
import { type AgentOptions, DEFAULT_OPTIONS } from './options.js';
import { type MemberServices, takeRole } from './cluster/role.js';
import type { Interference } from './serving/interference.js';
import { type DatastoreServices, openServices } from './serving/services.js';
import { waitWhileTentative } from './serving/tentative-address.js';
import { lockAgainst } from './storage/member-lock.js';
import {
  defaultStateDirectory,
  prepareStateDirectory,
  warnOfLostStore,
} from './storage/state-directory.js';
import { openUrlFolder } from './storage/open-url-folder.js';
import { watchStore } from './storage/watch-store.js';
import { configuredSubscriptions } from './subscriptions/index.js';
import { LiveTls } from './tls/live-tls.js';
import { upgradeOptionsOf } from './upgrade/upgrade-options.js';
import { Users } from './users/users.js';

export interface Agent {
  readonly netconfPort: number;
  readonly restconfPort: number;
  readonly netconfTlsPort?: number;
  readonly gnmiPort?: number;
  readonly stateDir: string;
  /** The public SSH host key, as `TYPE BASE64`. */
  readonly hostKey: string;
  /** The certificate that RESTCONF presents. */
  readonly certificateFile: string;
  /** Where the password of `admin` is, if this start made that user. */
  readonly adminPasswordFile?: string;
  readonly adapters: readonly AdapterStatus[];
  /** Only with a shared store. It and `adapters` change with the leadership. */
  readonly cluster?: ClusterStatus;
  /** Reads the TLS certificate, its key and the clients' authorities again. If it throws, the old ones stay. */
  reloadCertificates(): void;
  /** Ends the sessions, stops the adapters and closes the store. */
  close(): Promise<void>;
}

interface StartOptions extends AgentOptions {
  readonly schema?: Schema;
  /** For a simulated device. It is called once the initial configuration is in place. */
  readonly interfere?: (services: DatastoreServices) => Interference;
}

/** Starts an agent. It resolves once both protocols accept connections. */
export async function createAgent(options: AgentOptions = {}): Promise<Agent> {
  checkAgentOptions(options, 'createAgent: options');
  return startAgent(options);
}

/** With a schema that is compiled already, `options` need not name modules. */
export function startAgent(options: StartOptions): Promise<Agent> {
  return closable((onClose) => start(options, onClose));
}

async function start(options: StartOptions, onClose: OnClose) {
  const { listen = DEFAULT_OPTIONS.listen, netconfTlsPort: tlsPort, callHome } = options;
  // The servers' libraries load while another process verifies the store.
  const [services, { startNetconf }, { startRestconf }] = await Promise.all([
    openAgentServices({ ...options, listen }, onClose),
    import('./netconf/server.js'),
    import('./restconf/server.js'),
  ]);
  const { datastores, users, tls, stateDir, log } = services;
  datastores.onChange((change) => auditChange(log, change));

  let netconfStarted: (server: NetconfServer) => void = () => {};
  const configured = configuredSubscriptions(
    services,
    new Promise((done) => (netconfStarted = done)),
  );
  const { adapters, member } = await takeRole(services, options, onClose, configured);

  const served = { ...services, interference: options.interfere?.(services) };

  await waitWhileTentative(listen, log);
  const servers: { close(): Promise<void> }[] = [];
  onClose(async () => {
    adapters.holdEvents();
    await announceStop(services);
    await configured.stop();
    await Promise.all(servers.map((server) => server.close()));
  });
  const netconf = await startNetconf(served, {
    listen,
    port: options.netconfPort ?? DEFAULT_OPTIONS.netconfPort,
    tlsPort,
    callHome,
    callHomeTls: options.callHomeTls,
    legacyAlgorithms: options.legacyAlgorithms,
  }).catch((error: { port?: number }) =>
    explainListenError(
      error,
      tlsPort && error.port === tlsPort ? '--netconf-tls-port' : '--netconf-port',
    ),
  );
  servers.push(netconf);
  netconfStarted(netconf);
  const restconf = await startRestconf(served, {
    listen,
    port: options.restconfPort ?? DEFAULT_OPTIONS.restconfPort,
  }).catch((error) => explainListenError(error, '--restconf-port'));
  servers.push(restconf);
  const gnmi = await startGnmiIfWanted(served, listen, options.gnmiPort).catch((error) =>
    explainListenError(error, '--gnmi-port'),
  );
  if (gnmi) servers.push(gnmi);

  const ports = { netconfPort: netconf.port, restconfPort: restconf.port };
  await member?.join(candidateOf({ ...options, listen }, ports));

  const passwordFile = await users.createFirstAdmin();
  // Another agent may have made its admin first, and then the file is removed.
  if (passwordFile) await services.credentials?.exchange();

  return {
    ...ports,
    netconfTlsPort: netconf.tlsPort,
    gnmiPort: gnmi?.port,
    stateDir,
    hostKey: netconf.hostKey,
    certificateFile: tls.certificateFile,
    reloadCertificates: () => tls.reload(),
    adminPasswordFile: passwordFile && existsSync(passwordFile) ? passwordFile : undefined,
    get adapters() {
      return adapters.statuses;
    },
    get cluster() {
      return member?.status;
    },
  };
}

async function openAgentServices(
  options: StartOptions & { listen: string },
  onClose: OnClose,
): Promise<MemberServices> {
  const {
    stateDir = defaultStateDirectory(),
    log = createLog(),
    distinctStartup = false,
  } = options;
  const leaseSeconds = limitsOf(options.limits)['lease-seconds'];
  checkClusterOptions(options);
  checkKeepEngines(options);
  prepareStateDirectory(stateDir);
  const urlFolder = await openUrlFolder({ ...options, stateDir });
  if (options.store !== undefined) onClose(lockAgainst('restore', stateDir));
  else warnOfLostStore(stateDir, log);
  const shared = await openSharedStore(options, { log, leaseSeconds });
  const limits = limitsOf(options.limits, { isShared: shared !== undefined, quota: shared?.quota });
  // Another process verifies the store while this one compiles.
  const opening = shared ? Promise.resolve(shared) : openLmdbStore(stateDir);
  onClose(async () => (await opening.catch(() => undefined))?.close());
  const [store, schema] = await Promise.all([
    opening,
    options.schema ?? nextTurn().then(() => loadAgentSchema(options, log)),
  ]);

  const upgrade = await upgradeOptionsOf(options.migrate, stateDir, store);
  const services = await insisting(store, () =>
    openServices({
      ...upgrade,
      schema,
      store,
      limits,
      log,
      distinctStartup,
      isShared: shared !== undefined,
      replayDirectory: stateDir,
    }),
  );
  onClose(() => services.events.close());
  onClose(watchStore(store, log));
  onClose(() => services.datastores.close());
  onClose(() => services.subscriptions.cancelWhere(() => true));
  const credentials = await fetchCredentials({ ...options, stateDir }, log);
  onClose(() => credentials?.close());
  const users = new Users(stateDir, log);
  onClose(() => users.close());
  const tls = await LiveTls.open({ ...options, stateDir }, log);
  onClose(() => tls.close());
  await credentials?.follow(tls);
  return {
    ...services,
    store,
    sharedStore: shared,
    urlFolder,
    credentials,
    users,
    stateDir,
    tls,
  };
}
