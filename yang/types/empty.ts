// RFC 7950 9.11, RFC 7951 6.9. The JSON decoder passes `[null]` as null.
import { refuse } from './explain.js';
import { tokenOf } from './text.js';
import type { TypeBehaviour } from '../schema/schema.js';
import { textOf } from './value.js';

export const emptyBehaviour: TypeBehaviour = {
  parse(input, context) {
    const json = context.encoding === 'json';
    if (json ? input === null : tokenOf(textOf(input), context) === '') return null;
    return refuse(input, () => ({
      problem: 'is not allowed in a leaf of type empty',
      expected: json ? '[null]' : 'no value',
    }));
  },
  format: textOf,
};
