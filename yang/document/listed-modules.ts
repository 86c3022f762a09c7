// The ways in which a server tells of its modules.

export interface ListedModule {
  readonly name: string;
  readonly revision?: string;
  readonly namespace?: string;
  readonly implemented: boolean;
  /** Undefined if the server does not say. */
  readonly features?: readonly string[];
  readonly deviations?: readonly string[];
}

/** An XML element, or a member of JSON. */
export interface Outline {
  readonly name: string;
  readonly text: string;
  readonly children: readonly Outline[];
}

/** RFC 7950 6.2. What the server calls a module becomes a file's name and a shell's word. */
const IDENTIFIER = /^[A-Za-z_][\w.-]*$/;

const childrenOf = (element: Outline, ...names: string[]) =>
  names.reduce(
    (parents, name) =>
      parents.flatMap(({ children }) => children.filter((child) => child.name === name)),
    [element],
  );
const textsOf = (element: Outline, ...names: string[]) =>
  childrenOf(element, ...names).map(({ text }) => text.trim());
const identifiers = (words: readonly string[]) => words.filter((word) => IDENTIFIER.test(word));

export const isWellNamed = ({ name, revision = '' }: ListedModule): boolean =>
  IDENTIFIER.test(name) && /^(\d{4}-\d\d-\d\d)?$/.test(revision);

/** In the YANG libraries and hellos of a document, whatever is wrapped around them. */
export function describedIn(element: Outline): ListedModule[] {
  const entries = (...names: string[]) => childrenOf(element, ...names);
  switch (element.name) {
    case 'yang-library':
      return [
        ...entries('module-set', 'module').map((entry) => fromLibrary(entry, true)),
        ...entries('module-set', 'import-only-module').map((entry) => fromLibrary(entry, false)),
      ];
    case 'modules-state':
      return entries('module').map((entry) =>
        fromLibrary(entry, !textsOf(entry, 'conformance-type').includes('import')),
      );
    case 'hello':
      return textsOf(element, 'capabilities', 'capability').flatMap(fromCapability);
    default:
      return element.children.flatMap(describedIn);
  }
}

/** Those that `get-schema` gives as YANG. */
export const schemasIn = (data: Outline, implemented: boolean): ListedModule[] =>
  childrenOf(data, 'netconf-state', 'schemas', 'schema')
    .filter((entry) => textsOf(entry, 'format').some((format) => /(^|:)yang$/.test(format)))
    .map((entry) => fromMonitoring(entry, implemented));

/** RFC 8525, and RFC 7895 before it. */
function fromLibrary(entry: Outline, implemented: boolean): ListedModule {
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
export function fromCapability(uri: string): ListedModule[] {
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
function fromMonitoring(entry: Outline, implemented: boolean): ListedModule {
  const [[name = ''], [revision], [namespace]] = [
    textsOf(entry, 'identifier'),
    textsOf(entry, 'version'),
    textsOf(entry, 'namespace'),
  ];
  return { name, revision: revision || undefined, namespace, implemented };
}
