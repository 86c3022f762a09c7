import { setImmediate as nextTurn } from 'node:timers/promises';
import type { AdapterStatus } from '../adapters/host/adapter-host.js';
import type { DatastoreChange } from '../datastore/commit/commit.js';
import { replacement } from '../datastore/datastores.js';
import type { Log } from '../datastore/log.js';
import { AGENT_STATE } from '../datastore/metrics/metrics.js';
import { SYSTEM } from '../datastore/session.js';
import { openLmdbStore } from '../datastore/store/lmdb-store.js';
import type { SharedStore } from '../datastore/store/shared-store.js';
import { loadAgentSchema } from './agent-schema.js';
import { candidateOf, checkClusterOptions, clusterState } from './cluster-identity.js';
import { ClusterMember, type ClusterStatus, type Duties } from './cluster-member.js';
import { readConfigurationFile } from './configuration-file.js';
import { DEFAULT_LIMITS, SHARED_STORE_LIMITS } from './limits.js';
import { createLog } from './log.js';
import { registerAgentMetrics, registerClusterMetrics } from './monitoring/agent-metrics.js';
import { openSharedStore } from './open-store.js';
import { type AgentOptions, DEFAULT_OPTIONS } from './options.js';
import { type AgentServices, openServices } from './services.js';
import { ChosenAdapters } from './start-adapters.js';
import { explainListenError, prepareStateDirectory } from './start-faults.js';
import { defaultStateDirectory } from './state-directory.js';
import { loadTls } from './tls/tls-settings.js';
import { Users } from './users/users.js';
import { packageVersion } from './version.js';

export interface Agent {
  readonly netconfPort: number;
  readonly restconfPort: number;
  readonly netconfTlsPort?: number;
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
  /** Ends the sessions, stops the adapters and closes the store. */
  close(): Promise<void>;
}

type Stop = () => unknown;
type StoreServices = AgentServices & { readonly shared?: SharedStore };

/** Starts an agent. It resolves once both protocols accept connections. */
export async function createAgent(options: AgentOptions = {}): Promise<Agent> {
  const stops: Stop[] = [];
  let closing: Promise<void> | undefined;
  const close = () => (closing ??= stopAll(stops));
  try {
    return Object.assign(await start(options, (stop) => stops.push(stop)), { close });
  } catch (error) {
    await close();
    throw error;
  }
}

async function stopAll(stops: readonly Stop[]): Promise<void> {
  for (const stop of stops.toReversed()) await stop();
}

async function start(options: AgentOptions, onClose: (stop: Stop) => void) {
  const { listen = DEFAULT_OPTIONS.listen, netconfTlsPort: tlsPort, callHome } = options;
  // The servers' libraries load while another process verifies the store.
  const [services, { startNetconf }, { startRestconf }] = await Promise.all([
    openAgentServices({ ...options, listen }, onClose),
    import('./netconf/server.js'),
    import('./restconf/server.js'),
  ]);
  const { datastores, users, tls, stateDir, log } = services;
  datastores.onChange((change) => audit(log, change));

  const { adapters, member } = await takeRole(services, options, onClose);

  const netconf = await startNetconf(services, {
    listen,
    port: options.netconfPort ?? DEFAULT_OPTIONS.netconfPort,
    tlsPort,
    callHome,
  }).catch((error: { port?: number }) =>
    explainListenError(
      error,
      tlsPort && error.port === tlsPort ? '--netconf-tls-port' : '--netconf-port',
    ),
  );
  onClose(() => netconf.close());
  const restconf = await startRestconf(services, {
    listen,
    port: options.restconfPort ?? DEFAULT_OPTIONS.restconfPort,
  }).catch((error) => explainListenError(error, '--restconf-port'));
  onClose(() => restconf.close());

  const ports = { netconfPort: netconf.port, restconfPort: restconf.port };
  await member?.join(candidateOf({ ...options, listen }, ports));

  return {
    ...ports,
    netconfTlsPort: netconf.tlsPort,
    stateDir,
    hostKey: netconf.hostKey,
    certificateFile: tls.certificateFile,
    adminPasswordFile: await users.createFirstAdmin(),
    get adapters() {
      return adapters.statuses;
    },
    get cluster() {
      return member?.status;
    },
  };
}

/** An agent with a store of its own takes up the leader's duties at once, and for good. */
async function takeRole(
  services: StoreServices,
  options: AgentOptions,
  onClose: (stop: Stop) => void,
) {
  const { shared: store, follower, state } = services;
  const adapters = await ChosenAdapters.load(services, options);
  const duties: Duties = {
    start: (term) => adapters.start(term),
    started: async () => {
      if (options.init !== undefined) await initialize(services, options.init);
    },
    stop: () => adapters.stop(),
  };
  const onChange = () => state.changed(AGENT_STATE);
  const member =
    store && follower && new ClusterMember({ ...services, store, follower, onChange }, duties);
  const version = packageVersion();
  state.registerObject(AGENT_STATE, () => ({
    version,
    adapter: adapters.statuses,
    cluster: member && clusterState(options, member.status),
  }));
  registerAgentMetrics(services, () => adapters.statuses);
  if (member) registerClusterMetrics(services, () => member.status);
  onClose(() => (member ? member.leave() : duties.stop()));
  if (!member) {
    await duties.start(0);
    await duties.started();
  }
  return { adapters, member };
}

async function openAgentServices(
  options: AgentOptions & { listen: string },
  onClose: (stop: Stop) => void,
): Promise<StoreServices> {
  const {
    stateDir = defaultStateDirectory(),
    log = createLog(),
    distinctStartup = false,
  } = options;
  const limits = {
    ...DEFAULT_LIMITS,
    ...(options.store !== undefined && SHARED_STORE_LIMITS),
    ...options.limits,
  };
  checkClusterOptions(options);
  prepareStateDirectory(stateDir);
  const shared = await openSharedStore(options, { log, leaseSeconds: limits['lease-seconds'] });
  // Another process verifies the store while this one compiles.
  const opening = shared ? Promise.resolve(shared) : openLmdbStore(stateDir);
  onClose(async () => (await opening.catch(() => undefined))?.close());
  const [store, schema] = await Promise.all([
    opening,
    nextTurn().then(() => loadAgentSchema(options)),
  ]);

  const services = await openServices({
    schema,
    store,
    limits,
    log,
    distinctStartup,
    isShared: shared !== undefined,
  });
  onClose(() => services.datastores.close());
  onClose(() => services.subscriptions.cancelWhere(() => true));
  const users = new Users(stateDir, log);
  onClose(() => users.close());
  return {
    ...services,
    shared,
    users,
    stateDir,
    tls: await loadTls({ ...options, stateDir }, log),
  };
}

/** `--init` can stay on a service's command line: it never replaces what users have committed. */
async function initialize(
  { datastores, validator, log }: AgentServices,
  file: string,
): Promise<void> {
  if (datastores.history.latest) {
    log.info({ file }, 'the store has commits, so the initial configuration is not loaded');
    return;
  }
  const edits = replacement(readConfigurationFile(validator, file));
  await datastores.edit(SYSTEM, 'running', edits, { comment: 'Initial configuration' });
  if (datastores.distinctStartup) await datastores.copy(SYSTEM, 'running', 'startup');
}

function audit(log: Log, { datastore, session, commit }: DatastoreChange): void {
  const { user, protocol, sourceHost } = session;
  const sessionId = session.id === 0 ? undefined : session.id;
  const fields = { datastore, id: commit?.id, user, protocol, sourceHost, sessionId };
  log.info({ ...fields, comment: commit?.comment }, 'commit');
}
