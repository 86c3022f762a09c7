// RFC 7950 9.7.
import { closestName } from '../suggest.js';
import { listOf, quote, refuse, refuseNonString } from './explain.js';
import type { FacetsOf, TypeBehaviour } from '../schema/schema.js';
import { textOf } from './value.js';

export function bitsBehaviour(facets: FacetsOf<'bits'>): TypeBehaviour {
  const names = facets.bits.toSorted((a, b) => a.value - b.value).map(({ name }) => name);
  const known = new Set(names);
  return {
    parse(input) {
      if (typeof input !== 'string') return refuseNonString(input, facets);
      const set = new Set<string>();
      for (const [name] of input.matchAll(/[^ \t\r\n]+/g)) {
        if (!known.has(name)) {
          return refuse(input, () => ({
            problem: `sets the unknown bit ${quote(name)}`,
            expected: `any of ${listOf(names)}, with spaces between them`,
            suggestion: closestName(name, names),
          }));
        }
        if (set.has(name)) {
          return refuse(input, () => ({ problem: `repeats "${name}"`, expected: 'each bit once' }));
        }
        set.add(name);
      }
      return names.filter((name) => set.has(name)).join(' ');
    },
    format: textOf,
  };
}
