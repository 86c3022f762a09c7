import { createType } from '../types/create-type.js';
import type { FacetsOf, TypeFacets, YangType } from '../schema/schema.js';
import { enabledOnly } from './named-numbers.js';
import type { TypeSpec } from './type-specs.js';

/** What a leafref is bound to, or the type that takes its place. */
export type Binding =
  | (Pick<FacetsOf<'leafref'>, 'path' | 'target'> & { readonly requireInstance?: boolean })
  | YangType;

/** Types without a leafref are the same wherever they are used. */
const SHARED = new WeakMap<TypeSpec, YangType | undefined>();

/** Undefined if there is a leafref in it for which `bind` gives nothing. */
export function typeOfSpec(
  spec: TypeSpec,
  bind: (leafref: TypeSpec) => Binding | undefined = () => undefined,
): YangType | undefined {
  if (SHARED.has(spec)) return SHARED.get(spec);
  const facets = facetsOf(spec, bind);
  const type = facets && createType(facets);
  if (spec.paths.length === 0) SHARED.set(spec, type);
  return type;
}

function facetsOf(
  spec: TypeSpec,
  bind: (leafref: TypeSpec) => Binding | undefined,
): TypeFacets | undefined {
  const { kind, typedefs, bounds, requireInstance = true } = spec;
  switch (kind) {
    case 'decimal64':
      return { kind, typedefs, fractionDigits: spec.fractionDigits ?? 1, range: bounds };
    case 'string':
      return { kind, typedefs, length: bounds, patterns: spec.patterns ?? [] };
    case 'binary':
      return { kind, typedefs, length: bounds };
    case 'boolean':
    case 'empty':
      return { kind, typedefs };
    case 'enumeration':
      return { kind, typedefs, enums: enabledOnly(spec.names ?? []) };
    case 'bits':
      return { kind, typedefs, bits: enabledOnly(spec.names ?? []) };
    case 'identityref':
      return { kind, typedefs, bases: spec.bases ?? [] };
    case 'instance-identifier':
      return { kind, typedefs, requireInstance };
    case 'leafref': {
      const bound = bind(spec);
      if (bound && 'kind' in bound) return bound;
      return bound && { kind, typedefs, requireInstance, ...bound };
    }
    case 'union': {
      const members = (spec.members ?? []).map((member) => typeOfSpec(member, bind));
      return members.every((member) => member !== undefined)
        ? { kind, typedefs, members }
        : undefined;
    }
    default:
      return { kind, typedefs, range: bounds };
  }
}
