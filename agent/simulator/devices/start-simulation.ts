import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { SetupError } from '../../../datastore/setup-error.js';
import { openLmdbStore } from '../../../datastore/store/lmdb-store.js';
import { warnIfEmptyIsInvalid } from '../../lifecycle/empty-configuration.js';
import { closable, type OnClose } from '../../lifecycle/stops.js';
import { createLog } from '../../monitoring/log.js';
import { loadHostKeys, publicLineOf } from '../../netconf/transport/host-key.js';
import { DEFAULT_OPTIONS } from '../../options.js';
import { limitsOf } from '../../serving/limits.js';
import { readIfPresent } from '../../../datastore/store/secret-file.js';
import { openUrlFolder } from '../../storage/open-url-folder.js';
import { prepareStateDirectory } from '../../storage/state-directory.js';
import { LiveTls } from '../../tls/live-tls.js';
import { Users } from '../../users/users.js';
import { packageVersion } from '../../version.js';
import { Script } from '../behaviour/script.js';
import { type DeviceModel, loadDeviceModel } from '../device-model.js';
import { temporaryDirectory } from '../temporary-directory.js';
import { whileOpen } from './in-process.js';
import { inventoryOf } from './inventory.js';
import { listen, openDevice, type OpenDevice, type Shared } from './light-device.js';
import { checkRanges, MOST_DEVICES, onConsecutivePorts } from './ports.js';
import type { SimulatedDevice, Simulation, SimulationOptions } from './simulation.js';
import { makeTemplate } from './template.js';

const LOOPBACK_OF: Partial<Record<string, string>> = { '0.0.0.0': '127.0.0.1', '::': '::1' };

export function startSimulation(
  options: SimulationOptions,
  model?: DeviceModel,
): Promise<Simulation> {
  return closable(async (onClose) => {
    const { devices: count = 1, netconfPort = 0, restconfPort = 0, netconfTlsPort } = options;
    if (!Number.isInteger(count) || count < 1 || count > MOST_DEVICES) {
      throw new SetupError(`--devices must be a whole number from 1 to ${MOST_DEVICES}.`);
    }
    if (!options.yang?.length) throw new SetupError('Name the devices\' modules in "yang".');
    const wanted = { netconfPort, restconfPort, netconfTlsPort, gnmiPort: options.gnmiPort };
    checkRanges(wanted, count);
    const shared = await openShared(options, model, onClose);
    const { stateDir, tls } = shared;
    const { passwordFile, ...credentials } = await credentialsOf(shared);

    const opened = await startEach(Array.from({ length: count }), onClose, (_, index, onStop) =>
      openDevice(shared, index + 1, onStop),
    );
    if (opened[0]) warnIfEmptyIsInvalid(opened[0].services);
    const listening = await onConsecutivePorts(wanted, count, shared.listen, (portsOf) =>
      closable(async (onStop) => ({
        servers: await startEach(opened, onStop, (device, index, onEnd) =>
          listen(shared, device, portsOf(index), onEnd),
        ),
      })),
    );
    onClose(() => listening.close());

    let isClosed = false;
    onClose(() => void (isClosed = true));

    const devices = listening.servers.map(({ netconf, ports }, index): SimulatedDevice => {
      const device = opened[index] as OpenDevice;
      device.callReceivers(netconf);
      const login = { ...credentials, port: ports.netconfPort };
      return {
        name: device.name,
        ...ports,
        login,
        ...whileOpen(device.name, device.control, () => isClosed),
      };
    }) as [SimulatedDevice, ...SimulatedDevice[]];
    const inventoryFile = options.inventory ?? join(stateDir, 'inventory.yaml');
    writeFileSync(inventoryFile, inventoryOf(devices, passwordFile));
    return {
      devices,
      stateDir,
      inventoryFile,
      certificateFile: tls.certificateFile,
      adminPasswordFile: passwordFile,
      reloadCertificates: () => tls.reload(),
    };
  });
}

/** They start in turn and stop together, since each may wait for its clients. */
async function startEach<Item, T>(
  items: readonly Item[],
  onClose: OnClose,
  start: (item: Item, index: number, onClose: OnClose) => Promise<T>,
): Promise<T[]> {
  const started: { result: T; close(): Promise<void> }[] = [];
  onClose(() => Promise.all(started.map((each) => each.close())));
  for (const [index, item] of items.entries()) {
    started.push(await closable(async (onStop) => ({ result: await start(item, index, onStop) })));
  }
  return started.map(({ result }) => result);
}

async function openShared(
  options: SimulationOptions,
  given: DeviceModel | undefined,
  onClose: OnClose,
): Promise<Shared & Required<Pick<Shared, 'hostKeys'>>> {
  const { log = createLog('warn'), distinctStartup = false } = options;
  const { listen = DEFAULT_OPTIONS.listen, callHome, callHomeTls, legacyAlgorithms } = options;
  const model = given ?? loadDeviceModel(options, log);
  const common = { schema: model.schema, limits: limitsOf(options.limits), distinctStartup, log };
  const template = await makeTemplate(common, options.init ?? model.init);
  const files = { ...options, operational: options.operational ?? model.operational };
  const script = new Script(model.schema, template.committer.running, files, log);
  onClose(() => script.close());

  const stateDir = options.stateDir ?? temporaryDirectory(onClose);
  prepareStateDirectory(stateDir);
  const urlFolder = await openUrlFolder({ ...options, stateDir });
  const disk = options.stateDir === undefined ? undefined : await openLmdbStore(stateDir);
  onClose(() => disk?.close());
  const users = new Users(stateDir, log);
  onClose(() => users.close());
  const tls = await LiveTls.open({ ...options, listen, stateDir }, log);
  onClose(() => tls.close());
  return {
    ...common,
    ...{ template, script, stateDir, disk, users, tls, listen },
    ...{ callHome, callHomeTls, legacyAlgorithms },
    urlFolder,
    hostKeys: loadHostKeys(stateDir, log),
    version: packageVersion(),
  };
}

async function credentialsOf(shared: Awaited<ReturnType<typeof openShared>>) {
  const { users, stateDir, listen, hostKeys } = shared;
  const file = (await users.createFirstAdmin()) ?? join(stateDir, 'admin-password');
  const password = readIfPresent(file)?.trim();
  return {
    host: LOOPBACK_OF[listen] ?? listen,
    username: 'admin',
    password,
    passwordFile: password === undefined ? undefined : file,
    hostKey: publicLineOf(hostKeys.main),
  };
}
