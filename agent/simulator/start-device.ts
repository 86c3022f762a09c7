import { Branch } from '../../yang/data/tree.js';
import { type Agent, startAgent } from '../create-agent.js';
import { closable } from '../lifecycle/stops.js';
import type { AgentOptions, ModuleOptions } from '../options.js';
import type { DatastoreServices } from '../serving/services.js';
import { readConfigurationFile } from '../storage/configuration-file.js';
import { Behaviour } from './behaviour/behaviour.js';
import { Script, type ScriptOptions } from './behaviour/script.js';
import type { DeviceModel } from './device-model.js';
import { temporaryDirectory } from './temporary-directory.js';

export type DeviceOptions = Omit<AgentOptions, keyof ModuleOptions | 'adapters'> & ScriptOptions;

/** A whole agent as one device. Without `stateDir`, nothing is left of it once it is closed. */
export function startDevice(model: DeviceModel, options: DeviceOptions): Promise<Agent> {
  const { init = model.init, operational = model.operational } = options;
  return closable(async (onClose) => {
    let behaviour: Behaviour | undefined;
    const agent = await startAgent({
      ...options,
      init,
      schema: model.schema,
      stateDir: options.stateDir ?? temporaryDirectory(onClose),
      adapters: 'none',
      interfere(services) {
        const files = { ...options, operational };
        const script = new Script(model.schema, initialOf(services, init), files, services.log);
        onClose(() => script.close());
        return (behaviour = new Behaviour(services, script));
      },
    });
    onClose(agent.close.bind(agent));
    onClose(() => behaviour?.clearFaults());
    return agent;
  });
}

/** A store that was kept may have moved on from it. */
function initialOf({ schema, datastores, validator }: DatastoreServices, init?: string): Branch {
  if (init === undefined) return new Branch(schema.root);
  const hasMovedOn = init !== '-' && (datastores.history.latest?.id ?? 0) > 1;
  return hasMovedOn ? readConfigurationFile(validator, init) : datastores.snapshot('running');
}
