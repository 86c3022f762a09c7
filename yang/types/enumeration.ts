// RFC 7950 9.6.
import { closestName } from '../suggest.js';
import { listOf, nameOf, refuse, withArticle } from './explain.js';
import { tokenOf } from './text.js';
import type { FacetsOf, TypeBehaviour } from '../schema/schema.js';
import { textOf, type Value } from './value.js';

export function enumerationBehaviour(facets: FacetsOf<'enumeration'>): TypeBehaviour {
  const byName = new Map(facets.enums.map((member) => [member.name, member]));

  const unknown = (input: Value, text: string) =>
    refuse(input, () => {
      const names = [...byName.keys()];
      const numbered = facets.enums.find(({ value }) => String(value) === text);
      return {
        problem: `is not ${facets.typedefs.length > 0 ? withArticle(nameOf(facets)) : 'in the enumeration'}`,
        expected:
          names.length > 0 ? `one of ${listOf(names)}` : 'an enum, but features disable all',
        suggestion: byName.has(text) ? text : (numbered?.name ?? closestName(text, names)),
      };
    });

  return {
    parse(input, context) {
      const text = tokenOf(textOf(input), context);
      // The schema's own string, so that all instances share it.
      return (typeof input === 'string' && byName.get(text)?.name) || unknown(input, text);
    },
    format: textOf,
  };
}
