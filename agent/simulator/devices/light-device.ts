import { AGENT_STATE } from '../../../datastore/metrics/metrics.js';
import type { Store } from '../../../datastore/store/store.js';
import { startGnmiIfWanted } from '../../gnmi/index.js';
import { announceStop } from '../../lifecycle/announce-stop.js';
import type { OnClose } from '../../lifecycle/stops.js';
import { registerAgentMetrics } from '../../monitoring/agent-metrics.js';
import { auditChange } from '../../monitoring/audit-change.js';
import { logWith } from '../../monitoring/log.js';
import { type NetconfOptions, type NetconfServer, startNetconf } from '../../netconf/server.js';
import { startRestconf } from '../../restconf/server.js';
import { type AgentServices, openServices } from '../../serving/services.js';
import { configuredSubscriptions } from '../../subscriptions/index.js';
import { Behaviour } from '../behaviour/behaviour.js';
import type { Script } from '../behaviour/script.js';
import { inProcess } from './in-process.js';
import type { FirstPorts } from './ports.js';
import { DiskShare, MemoryStore } from './stores.js';
import type { Template } from './template.js';

/** All that the devices of one simulation have in common. */
export interface Shared
  extends
    Pick<AgentServices, 'schema' | 'limits' | 'log' | 'users' | 'tls' | 'stateDir' | 'urlFolder'>,
    Pick<NetconfOptions, 'listen' | 'hostKeys' | 'callHome' | 'callHomeTls' | 'legacyAlgorithms'> {
  readonly distinctStartup: boolean;
  readonly template: Template;
  readonly script: Script;
  readonly version: string;
  /** Absent if the devices are temporary. */
  readonly disk?: Store;
}

/** The services of an agent without adapters, around what is shared. It does not listen yet. */
export async function openDevice(shared: Shared, number: number, onClose: OnClose) {
  const name = `device-${number}`;
  const { template, script, disk, users, tls, stateDir, urlFolder, version } = shared;
  const log = logWith(shared.log, { device: name });
  const share = disk && (await DiskShare.open(disk, number, template.store));
  const store = share ?? new MemoryStore(template.store);
  const services = await openServices({
    ...shared,
    log,
    store,
    validator: template.validator,
    original: share?.isWritten ? undefined : template.committer,
  });
  const { datastores, subscriptions, state } = services;
  datastores.useFactoryDefault(() => Promise.resolve(template.committer.running));
  onClose(() => datastores.close());
  onClose(() => datastores.abandonConfirmed('the agent stopped'));
  onClose(() => subscriptions.cancelWhere(() => true));
  datastores.onChange((change) => auditChange(log, change));
  state.registerObject(AGENT_STATE, () => ({ version }), { announces: () => true });
  const behaviour = new Behaviour(services, script);
  const served = { ...services, store, users, tls, stateDir, urlFolder, interference: behaviour };
  registerAgentMetrics(served, () => []);
  let started: (server: NetconfServer) => void = () => {};
  const configured = configuredSubscriptions(served, new Promise((done) => (started = done)));
  return {
    name,
    services: served,
    /** Once its ports are settled. */
    callReceivers(netconf: NetconfServer) {
      started(netconf);
      configured.start();
      onClose(() => configured.stop());
    },
    control: inProcess(services, behaviour, { script, initial: template.committer.running }),
  };
}

export type OpenDevice = Awaited<ReturnType<typeof openDevice>>;

export async function listen(
  shared: Shared,
  { services, control }: OpenDevice,
  ports: FirstPorts,
  onClose: OnClose,
) {
  const { netconfPort: port, netconfTlsPort: tlsPort } = ports;
  const netconf = await startNetconf(services, { ...shared, port, tlsPort });
  onClose(() => netconf.close());
  const restconf = await startRestconf(services, { ...shared, port: ports.restconfPort });
  onClose(() => restconf.close());
  const gnmi = await startGnmiIfWanted(services, shared.listen, ports.gnmiPort);
  onClose(() => gnmi?.close());
  onClose(() => {
    control.clearFaults();
    return announceStop(services);
  });
  const bound = { netconfPort: netconf.port, restconfPort: restconf.port };
  return { netconf, ports: { ...bound, netconfTlsPort: netconf.tlsPort, gnmiPort: gnmi?.port } };
}
