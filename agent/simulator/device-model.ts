import type { Log } from '../../datastore/log.js';
import { loadWithShipped } from '../../yang/files/load-with-shipped.js';
import { listModules } from '../../yang/files/module-listing.js';
import type { Schema } from '../../yang/schema/schema.js';
import { agentFeatures } from '../lifecycle/agent-schema.js';
import type { AgentOptions, ModuleOptions } from '../options.js';

/** What a folder says of a kind of device. Any number of devices can share one. */
export interface DeviceModel {
  readonly schema: Schema;
  /** The file with the configuration of a cloned server. */
  readonly init?: string;
  /** The file with its state. */
  readonly operational?: string;
}

export type DeviceModelOptions = ModuleOptions & Pick<AgentOptions, 'distinctStartup'>;

/** The user's modules, and of ours only what the protocols need. `log` is told what is left out. */
export function loadDeviceModel(options: DeviceModelOptions, log?: Log): DeviceModel {
  const { files, searchPath } = listModules(options.yang ?? [], { ...options, recursive: true });
  const schema = loadWithShipped({
    files,
    searchPath,
    anchoredPatterns: options.anchoredPatterns,
    features: agentFeatures(options),
    onlyProtocols: true,
    onOmission: (reason) => log?.warn({ reason }, 'modules are left out'),
  });
  return { schema };
}
