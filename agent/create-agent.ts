import { setImmediate as nextTurn } from 'node:timers/promises';
import type { AdapterStatus } from '../adapters/host/adapter-host.js';
import type { DatastoreChange } from '../datastore/commit/commit.js';
import { replacement } from '../datastore/datastores.js';
import type { Log } from '../datastore/log.js';
import { SYSTEM } from '../datastore/session.js';
import { openLmdbStore } from '../datastore/store/lmdb-store.js';
import { loadAgentSchema } from './agent-schema.js';
import { readConfigurationFile } from './configuration-file.js';
import { DEFAULT_LIMITS } from './limits.js';
import { createLog } from './log.js';
import { registerAgentMetrics } from './monitoring/agent-metrics.js';
import { startNetconf } from './netconf/server.js';
import { type AgentOptions, DEFAULT_OPTIONS } from './options.js';
import { startRestconf } from './restconf/server.js';
import { type AgentServices, openServices } from './services.js';
import { startAdapters } from './start-adapters.js';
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
  /** The certificate that RESTCONF presents. */
  readonly certificateFile: string;
  /** Where the password of `admin` is, if this start made that user. */
  readonly adminPasswordFile?: string;
  readonly adapters: readonly AdapterStatus[];
  /** Ends the sessions, stops the adapters and closes the store. */
  close(): Promise<void>;
}

type Stop = () => unknown;

/** Starts an agent. It resolves once both protocols accept connections. */
export async function createAgent(options: AgentOptions = {}): Promise<Agent> {
  const stops: Stop[] = [];
  let closing: Promise<void> | undefined;
  const close = () => (closing ??= stopAll(stops));
  try {
    return { ...(await start(options, (stop) => stops.push(stop))), close };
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
  const services = await openAgentServices({ ...options, listen }, onClose);
  const { datastores, state, users, tls, stateDir, log } = services;
  datastores.onChange((change) => audit(log, change));

  const { statuses, ...adapters } = await startAdapters(services, options);
  onClose(adapters.stop);
  const agentState = { version: packageVersion(), adapter: statuses };
  state.registerObject('/yangway-agent:agent', () => agentState);
  registerAgentMetrics(services, () => statuses);
  if (options.init !== undefined) await initialize(services, options.init);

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

  return {
    netconfPort: netconf.port,
    netconfTlsPort: netconf.tlsPort,
    restconfPort: restconf.port,
    stateDir,
    certificateFile: tls.certificateFile,
    adminPasswordFile: await users.createFirstAdmin(),
    adapters: statuses,
  };
}

async function openAgentServices(
  options: AgentOptions & { listen: string },
  onClose: (stop: Stop) => void,
): Promise<AgentServices> {
  const {
    stateDir = defaultStateDirectory(),
    log = createLog(),
    distinctStartup = false,
  } = options;
  prepareStateDirectory(stateDir);
  // Another process verifies the store while this one compiles.
  const opening = openLmdbStore(stateDir);
  onClose(async () => (await opening.catch(() => undefined))?.close());
  const [store, schema] = await Promise.all([
    opening,
    nextTurn().then(() => loadAgentSchema(options)),
  ]);

  const limits = { ...DEFAULT_LIMITS, ...options.limits };
  const services = await openServices({ schema, store, limits, log, distinctStartup });
  onClose(() => services.datastores.close());
  onClose(() => services.subscriptions.cancelWhere(() => true));
  const users = new Users(stateDir, log);
  onClose(() => users.close());
  return { ...services, users, stateDir, tls: await loadTls({ ...options, stateDir }, log) };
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
