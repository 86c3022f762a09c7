import { statSync } from 'node:fs';
import { replacement } from '../../datastore/datastores.js';
import { AGENT_STATE } from '../../datastore/metrics/metrics.js';
import { SYSTEM } from '../../datastore/session.js';
import { ChosenAdapters } from '../lifecycle/chosen-adapters.js';
import { warnIfEmptyIsInvalid } from '../lifecycle/empty-configuration.js';
import type { SharedCredentials } from './credentials/shared-credentials.js';
import { clusterState } from './identity.js';
import { ClusterMember, type Duties } from './member.js';
import { Relief } from './relief.js';
import { UnsettledHost } from './unsettled-host.js';
import { readConfigurationFile } from '../storage/configuration-file.js';
import { factoryFile } from '../storage/factory-file.js';
import { registerAgentMetrics, registerClusterMetrics } from '../monitoring/agent-metrics.js';
import type { AgentOptions } from '../options.js';
import type { AgentServices } from '../serving/services.js';
import { packageVersion } from '../version.js';

export interface MemberServices extends AgentServices {
  readonly credentials?: SharedCredentials;
}

/** An agent with a store of its own takes up the leader's duties at once, and for good. */
export async function takeRole(
  services: MemberServices,
  options: AgentOptions,
  onClose: (stop: () => Promise<void>) => void,
  subscriptions: { start(): void; stop(): Promise<void> },
) {
  const { sharedStore: store, follower, state } = services;
  const adapters = await ChosenAdapters.load(services, options);
  const unsettled = store && adapters.hasKernel ? new UnsettledHost(services, adapters) : undefined;
  await unsettled?.setBack();
  if (options.init !== undefined) {
    services.datastores.useFactoryDefault(factoryFile(options.init, services.schema, services.log));
  }
  const duties: Duties = {
    start: (term) => adapters.start(term),
    started: async () => {
      if (options.init !== undefined) await initialize(services, options.init);
      warnIfEmptyIsInvalid(services);
      subscriptions.start();
    },
    stop: async () => {
      await Promise.all([adapters.stop(), subscriptions.stop()]);
      await unsettled?.setBack();
    },
  };
  const onChange = () => state.changed(AGENT_STATE);
  const member =
    store && follower && new ClusterMember({ ...services, store, follower, onChange }, duties);
  if (store && member) {
    const relief = (adapters.leadership = new Relief(store, member));
    onClose(() => Promise.resolve(relief.stop()));
  }
  const version = packageVersion();
  state.registerObject(
    AGENT_STATE,
    () => ({
      version,
      adapter: adapters.statuses,
      cluster: member && clusterState(options, member.status),
    }),
    { announces: () => false },
  );
  registerAgentMetrics(services, () => adapters.statuses);
  if (member) registerClusterMetrics(services, () => member.status);
  onClose(() => (member ? member.leave() : duties.stop()));
  // RFC 6241 8.4.1 has the next start undo it, and until then the host would stay cut off.
  onClose(() => services.datastores.abandonConfirmed('the agent stopped'));
  if (!member) {
    await duties.start(0);
    await duties.started();
  }
  return { adapters, member };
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
  const root = readConfigurationFile(validator, file);
  // Standard input, or a pipe, can be read only once.
  if (file === '-' || !statSync(file).isFile())
    datastores.useFactoryDefault(() => Promise.resolve(root));
  await datastores.edit(SYSTEM, 'running', replacement(root), { comment: 'Initial configuration' });
  if (datastores.distinctStartup) await datastores.copy(SYSTEM, 'running', 'startup');
}
