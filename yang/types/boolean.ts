// RFC 7950 9.5, RFC 7951 6.3.
import { closestName } from '../suggest.js';
import { refuse } from './explain.js';
import { tokenOf } from './text.js';
import type { TypeBehaviour } from '../schema/schema.js';
import { textOf } from './value.js';

export const booleanBehaviour: TypeBehaviour = {
  parse(input, context) {
    if (typeof input === 'boolean') return input;
    const text = tokenOf(textOf(input), context);
    const named = text === 'true' || text === 'false';
    if (named && context.encoding !== 'json') return text === 'true';
    return refuse(input, () => ({
      problem: 'is not a boolean',
      expected: 'true or false',
      advice: named ? 'Write it without quotes (RFC 7951 6.3).' : undefined,
      suggestion: named ? undefined : closestName(text, ['true', 'false']),
    }));
  },
  format: textOf,
};
