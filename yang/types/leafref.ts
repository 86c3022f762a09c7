import type { FacetsOf, YangType } from '../schema/schema.js';

/** RFC 7950 9.9: the target's values. Whether an instance has the value is for validation to say. */
export function leafrefType(facets: FacetsOf<'leafref'>): YangType {
  const { kind, typedefs, path, requireInstance } = facets;
  return {
    kind,
    typedefs,
    path,
    requireInstance,
    // Read only on use, so that the compiler can resolve it once the whole tree stands.
    get target() {
      return facets.target;
    },
    parse: (input, context) => facets.target.type.parse(input, context),
    format: (value, prefixOf, schema) => facets.target.type.format(value, prefixOf, schema),
  };
}
