import { replacement } from '../../../datastore/datastores.js';
import { DATASTORES } from '../../../datastore/names.js';
import { SYSTEM } from '../../../datastore/session.js';
import { findAt } from '../../../yang/data/path.js';
import type { Branch } from '../../../yang/data/tree.js';
import { parseApiPath } from '../../../yang/document/api-path.js';
import { readEdits } from '../../../yang/document/read-file.js';
import { sourceFileOf } from '../../../yang/document/source-file.js';
import { branchToObject, childToJson } from '../../../yang/json/objects.js';
import type { DatastoreServices } from '../../serving/services.js';
import type { Behaviour } from '../behaviour/behaviour.js';
import type { DeviceControl } from '../behaviour/device-control.js';
import type { Script } from '../behaviour/script.js';
import { checkSettings, oneOf, refuse, TEXT } from '../behaviour/settings.js';
import type { DeviceReadOptions, SimulatedDevice } from './simulation.js';

type InProcess = DeviceControl & Pick<SimulatedDevice, 'read' | 'edit' | 'reset'>;

/** What a test in the same process can do with a device. */
export function inProcess(
  { schema, reader, datastores }: DatastoreServices,
  behaviour: Behaviour,
  { script, initial }: { script: Script; initial: Branch },
): InProcess {
  async function read(text: string, options: DeviceReadOptions) {
    checkSettings({ path: text }, { path: TEXT });
    checkSettings(options, { datastore: oneOf(DATASTORES) });
    const path = parseApiPath(schema, text);
    const node = path.at(-1)?.node;
    if (node && !('slot' in node)) refuse(`"${node.name}" is not data.`);
    const { datastore = 'running' } = options;
    if (node?.config === false && datastore !== 'operational') {
      refuse(`"${node.name}" is state: read it with { datastore: 'operational' }.`);
    }
    await script.refresh();
    const root = await reader.read(SYSTEM, { datastore, path });
    if (!node) return branchToObject(root);
    const found = findAt(root, path);
    return found === undefined ? undefined : childToJson(node, found);
  }

  return {
    read: <Data>(path = '', options: DeviceReadOptions = {}) =>
      read(path, options) as Promise<Data | undefined>,
    async edit(edit) {
      await datastores.edit(SYSTEM, 'running', readEdits(schema, sourceFileOf(edit)));
    },
    async reset() {
      behaviour.dropSessions();
      behaviour.reset();
      await datastores.abandonConfirmed('the device was reset');
      await datastores.discardChanges(SYSTEM);
      await datastores.edit(SYSTEM, 'running', replacement(initial), { comment: 'Reset' });
      if (datastores.distinctStartup) await datastores.copy(SYSTEM, 'running', 'startup');
    },
    notify: (notification) => behaviour.notify(notification),
    setState: (state) => behaviour.setState(state),
    setReplies: (replies) => behaviour.setReplies(replies),
    refuseCommits: (refusal) => behaviour.refuseCommits(refusal),
    delayReplies: (delay) => behaviour.delayReplies(delay),
    dropOnRequest: (choice) => behaviour.dropOnRequest(choice),
    dropSessions: (choice) => behaviour.dropSessions(choice),
    clearFaults: () => behaviour.clearFaults(),
    status: () => behaviour.status(),
  };
}

const ASYNCHRONOUS = ['read', 'edit', 'reset', 'status'];

/** The same methods, which say so once the device has stopped. `clearFaults` stays fit for clean-up. */
export function whileOpen(device: string, control: InProcess, isClosed: () => boolean): InProcess {
  const methods = Object.entries(control) as [string, (...args: unknown[]) => unknown][];
  const guarded = methods.map(([name, method]) => [
    name,
    (...args: unknown[]) => {
      if (!isClosed() || name === 'clearFaults') return method(...args);
      const error = new Error(`${name}: the simulation of ${device} is closed.`);
      if (ASYNCHRONOUS.includes(name)) return Promise.reject(error);
      throw error;
    },
  ]);
  return Object.fromEntries(guarded) as InProcess;
}
