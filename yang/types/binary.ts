// RFC 7950 9.8.
import { describeLength, numberTest } from './bounds.js';
import { refuse, refuseNonString } from './explain.js';
import { detach } from './text.js';
import type { FacetsOf, TypeBehaviour } from '../schema/schema.js';
import { textOf } from './value.js';

const OUTSIDE_ALPHABET = /[^A-Za-z\d+/]/;

export function binaryBehaviour(facets: FacetsOf<'binary'>): TypeBehaviour {
  const { length } = facets;
  const lengthFits = numberTest(length?.intervals ?? []);
  return {
    parse(input, { encoding }) {
      if (typeof input !== 'string') return refuseNonString(input, facets);
      // Keys and certificates are pasted in lines, which XML also indents.
      const text = input.replace(encoding === 'xml' ? /[ \t\r\n]+/g : /[\r\n]+/g, '');
      const padding = text.endsWith('==') ? 2 : text.endsWith('=') ? 1 : 0;
      if (text.length % 4 !== 0 || OUTSIDE_ALPHABET.test(text.slice(0, text.length - padding))) {
        return refuse(input, () => ({
          problem: 'is not base64',
          expected: 'groups of four of A-Z, a-z, 0-9, + and /, padded with = (RFC 4648 4)',
        }));
      }
      const octets = (text.length / 4) * 3 - padding;
      if (length && !lengthFits(octets)) {
        return refuse(input, () => ({
          problem: `holds ${octets} octet${octets === 1 ? '' : 's'}`,
          expected: describeLength(length),
          restriction: length,
        }));
      }
      // RFC 4648 3.5: the bits that fill up the last group are zero.
      return detach(text.slice(0, -4) + btoa(atob(text.slice(-4))));
    },
    format: textOf,
  };
}
