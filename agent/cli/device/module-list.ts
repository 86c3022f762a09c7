// A server tells of its modules in up to four places, and few have them all.
import { type NetconfSession, RpcError } from '../../../client/index.js';
import { parseXml, type XmlElement } from '../../../yang/xml/element.js';

export interface DeviceModule {
  readonly name: string;
  readonly revision?: string;
  readonly namespace?: string;
  readonly implemented: boolean;
  /** Undefined if the server does not say. */
  readonly features?: readonly string[];
  readonly deviations?: readonly string[];
}

const YANG = 'urn:ietf:params:xml:ns:yang';
/** RFC 7950 6.2. What the server calls a module becomes a file's name and a shell's word. */
const IDENTIFIER = /^[A-Za-z_][\w.-]*$/;

const childrenOf = (element: XmlElement, ...names: string[]) =>
  names.reduce(
    (parents, name) =>
      parents.flatMap(({ children }) => children.filter((child) => child.name === name)),
    [element],
  );
const textsOf = (element: XmlElement, ...names: string[]) =>
  childrenOf(element, ...names).map(({ text }) => text.trim());
const identifiers = (words: readonly string[]) => words.filter((word) => IDENTIFIER.test(word));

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
  const described = [
    ...childrenOf(library, 'yang-library', 'module-set', 'module').map((entry) =>
      fromLibrary(entry, true),
    ),
    ...childrenOf(library, 'yang-library', 'module-set', 'import-only-module').map((entry) =>
      fromLibrary(entry, false),
    ),
    ...childrenOf(library, 'modules-state', 'module').map((entry) =>
      fromLibrary(entry, !textsOf(entry, 'conformance-type').includes('import')),
    ),
    ...session.capabilities.flatMap(fromCapability),
  ];
  // Where nothing else speaks of modules, every schema is taken to be implemented.
  const schemas = childrenOf(monitoring, 'netconf-state', 'schemas', 'schema')
    .filter((entry) => textsOf(entry, 'format').some((format) => /(^|:)yang$/.test(format)))
    .map((entry) => fromMonitoring(entry, described.length === 0));

  const modules = new Map<string, DeviceModule>();
  for (const module of [...described, ...schemas]) {
    const isNamed =
      IDENTIFIER.test(module.name) && /^(\d{4}-\d\d-\d\d)?$/.test(module.revision ?? '');
    if (isNamed && !modules.has(fileNameOf(module))) modules.set(fileNameOf(module), module);
  }
  return [...modules.values()];
}

/** RFC 7950 5.2. */
export const fileNameOf = ({ name, revision }: DeviceModule): string =>
  `${name}${revision ? `@${revision}` : ''}.yang`;

/** RFC 8525, and RFC 7895 before it. */
function fromLibrary(entry: XmlElement, implemented: boolean): DeviceModule {
  const [[name = ''], [revision], [namespace]] = [
    textsOf(entry, 'name'),
    textsOf(entry, 'revision'),
    textsOf(entry, 'namespace'),
  ];
  const deviations = [...textsOf(entry, 'deviation'), ...textsOf(entry, 'deviation', 'name')];
  const features = identifiers(textsOf(entry, 'feature'));
  return {
    name,
    revision: revision || undefined,
    namespace,
    implemented,
    features,
    deviations: identifiers(deviations),
  };
}

/** RFC 6020 5.6.4. */
function fromCapability(uri: string): DeviceModule[] {
  const [namespace, query] = uri.split('?');
  const parameters = new URLSearchParams(query);
  const list = (key: string) => identifiers(parameters.get(key)?.split(',') ?? []);
  const [name, revision] = [parameters.get('module'), parameters.get('revision') ?? undefined];
  if (name === null) return [];
  return [
    {
      name,
      revision,
      namespace,
      implemented: true,
      features: list('features'),
      deviations: list('deviations'),
    },
  ];
}

/** RFC 6022 2.1.3. */
function fromMonitoring(entry: XmlElement, implemented: boolean): DeviceModule {
  const [[name = ''], [revision], [namespace]] = [
    textsOf(entry, 'identifier'),
    textsOf(entry, 'version'),
    textsOf(entry, 'namespace'),
  ];
  return { name, revision: revision || undefined, namespace, implemented };
}
