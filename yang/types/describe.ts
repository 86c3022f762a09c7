// What a person who fills in a value is told of its type.
import type { LeafListSchema, LeafSchema, YangType } from '../schema/schema.js';
import { localName } from './explain.js';
import { identitiesDerivedFrom } from './identityref.js';

export type ValueSchema = LeafSchema | LeafListSchema;

/** The type that a chain of leafrefs ends in. */
export const valueType = (type: YangType): YangType =>
  type.kind === 'leafref' ? valueType(type.target.type) : type;

/** In a few words: `uint8 1..255`. */
export function typeSummary(type: YangType): string {
  if (type.kind === 'leafref') {
    const { dataParent, name } = type.target;
    return `→ ${dataParent.kind === 'root' ? '' : dataParent.name}/${name}`;
  }
  if ('range' in type && type.range) return `${type.kind} ${type.range.text}`;
  if (type.typedefs[0]) return localName(type.typedefs[0]);
  if (type.kind === 'union') return type.members.map(typeSummary).join(' | ');
  return 'length' in type && type.length ? `${type.kind} (${type.length.text})` : type.kind;
}

/** The values that the type names. */
export function namedValues(type: YangType): { name: string; description?: string }[] {
  switch (type.kind) {
    case 'boolean':
      return [{ name: 'true' }, { name: 'false' }];
    case 'enumeration':
      return [...type.enums];
    case 'bits':
      return [...type.bits];
    case 'identityref':
      return identitiesDerivedFrom(type.bases)
        .filter(({ module }) => module.implemented)
        .map(({ qualifiedName, description }) => ({ name: qualifiedName, description }))
        .sort((a, b) => a.name.localeCompare(b.name));
    case 'leafref':
      return namedValues(type.target.type);
    case 'union':
      return type.members.flatMap(namedValues);
    default:
      return [];
  }
}
