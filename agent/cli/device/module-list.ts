// A server tells of its modules in up to four places, and few have them all.
import { type NetconfSession, RpcError } from '../../../client/index.js';
import {
  describedIn,
  fromCapability,
  isWellNamed,
  type ListedModule,
  schemasIn,
} from '../../../yang/document/listed-modules.js';
import { parseXml } from '../../../yang/xml/element.js';

export type DeviceModule = ListedModule;

export const YANG = 'urn:ietf:params:xml:ns:yang';
/** Modules and submodules. Of several descriptions of one, the fullest is kept. */
export async function listModules(session: NetconfSession): Promise<DeviceModule[]> {
  const read = async (name: string, module: string, content = '') => {
    const subtree = `<${name} xmlns="${YANG}:${module}">${content}</${name}>`;
    const data = await session.get({ filter: { subtree } }).catch((error) => {
      if (error instanceof RpcError) return '';
      throw error;
    });
    return parseXml(`<data>${data}</data>`);
  };
  const hasDatastores = session.supports(':yang-library:1.1');
  const library = await read(hasDatastores ? 'yang-library' : 'modules-state', 'ietf-yang-library');
  const monitoring = await read('netconf-state', 'ietf-netconf-monitoring', '<schemas/>');
  const described = [...describedIn(library), ...session.capabilities.flatMap(fromCapability)];
  // Where nothing else speaks of modules, every schema is taken to be implemented.
  const schemas = schemasIn(monitoring, described.length === 0);

  const modules = new Map<string, DeviceModule>();
  for (const module of [...described, ...schemas]) {
    if (isWellNamed(module) && !modules.has(fileNameOf(module)))
      modules.set(fileNameOf(module), module);
  }
  return [...modules.values()];
}

/** RFC 7950 5.2. */
export const fileNameOf = ({ name, revision }: DeviceModule): string =>
  `${name}${revision ? `@${revision}` : ''}.yang`;
