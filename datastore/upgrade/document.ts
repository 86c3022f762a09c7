// A configuration as the plain objects of RFC 7951, which need no schema.

export type Document = Record<string, unknown>;

/** A node's name, with its module. */
export interface NodeName {
  readonly module: string;
  readonly name: string;
}

export const isObject = (value: unknown): value is Document =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** RFC 7951 6.9: `[null]` is a leaf of type `empty`, and no list. */
export const isList = (value: unknown): value is unknown[] =>
  Array.isArray(value) && value[0] !== null;

/** The entries of a list, or else the one node. */
export const instancesOf = (value: unknown): unknown[] =>
  isList(value) ? value : value === undefined ? [] : [value];

export const memberOf = (object: Document, name: string): unknown =>
  Object.hasOwn(object, name) ? object[name] : undefined;

/** To assign a member named `__proto__` would set the prototype. */
export function setMember(object: Document, name: string, value: unknown): void {
  if (name !== '__proto__') object[name] = value;
  else Object.defineProperty(object, name, { value, ...ORDINARY });
}

export const removeMember = (object: Document, name: string): boolean =>
  Reflect.deleteProperty(object, name);

const ORDINARY = { enumerable: true, writable: true, configurable: true };

export function nameOf(member: string, inherited = ''): NodeName {
  const colon = member.indexOf(':');
  return { module: colon < 0 ? inherited : member.slice(0, colon), name: member.slice(colon + 1) };
}

/** RFC 7951 4 */
export const memberFor = ({ module, name }: NodeName, parent?: NodeName): string =>
  module === parent?.module ? name : `${module}:${name}`;

export const sameName = (a?: NodeName, b?: NodeName): boolean =>
  a !== undefined && a.module === b?.module && a.name === b.name;

export const startsWith = (path: readonly NodeName[], prefix: readonly NodeName[]): boolean =>
  prefix.every((step, index) => sameName(step, path[index]));

export const formatNames = (path: readonly NodeName[]): string =>
  `/${path.map((step, index) => memberFor(step, path[index - 1])).join('/')}`;

/** What `values` makes of a value, if it names it. */
export function mapped(value: unknown, values: Document): unknown {
  if (isObject(value)) return undefined;
  return memberOf(values, Array.isArray(value) ? '' : String(value));
}

/** RFC 7952 5.2: the annotations of a member or, with an empty name, of the object itself. */
export function setMetadata(object: Document, name: string, metadata: unknown): void {
  if (metadata === undefined) removeMember(object, `@${name}`);
  else object[`@${name}`] = metadata;
}
