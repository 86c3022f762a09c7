// An old commit holds a value as it was spelt then, and a later `map` names it as it was spelt when
// that migration ran. A spelling is as much of a type as leads from the one to the other.
import type { YangType } from '../../yang/schema/schema.js';
import { canonicalFormOf } from '../../yang/types/canonical-forms.js';
import { alternativesOf } from '../../yang/types/union.js';

export type Spelling =
  | { readonly kind: 'integer' | 'decimal' }
  | { readonly kind: 'typedef' | 'identity'; readonly name: string }
  | { readonly kind: 'bits'; readonly names: readonly string[] };

const NUMBER = /^\+?(-?)0*(\d+)(?:\.(\d+?)0*)?$/;

/** None for a type that takes any text as it is. `module` is that of the leaf. */
export function spellingsOf(type: YangType, module: string): Spelling[] {
  const members = alternativesOf(type);
  if (members.some((each) => each.kind === 'string' && each.patterns.length === 0)) return [];
  return members.flatMap((member): Spelling | [] => {
    if (/^u?int\d/.test(member.kind)) return { kind: 'integer' };
    if (member.kind === 'decimal64') return { kind: 'decimal' };
    if (member.kind === 'identityref') return { kind: 'identity', name: module };
    if (member.kind === 'bits') {
      const inOrder = member.bits.toSorted((a, b) => a.value - b.value);
      return { kind: 'bits', names: inOrder.map(({ name }) => name) };
    }
    const name = member.typedefs.find((typedef) => canonicalFormOf([typedef]));
    return name === undefined ? [] : { kind: 'typedef', name };
  });
}

export function respelt(text: string, spelling: Spelling): string {
  if (spelling.kind === 'identity') return text.includes(':') ? text : `${spelling.name}:${text}`;
  if (spelling.kind === 'bits') {
    const position = (bit: string) => spelling.names.indexOf(bit);
    return (text.match(/\S+/g) ?? []).sort((a, b) => position(a) - position(b)).join(' ');
  }
  if (spelling.kind === 'typedef') {
    const canonical = canonicalFormOf([spelling.name])?.(text);
    return typeof canonical === 'string' ? canonical : text;
  }
  const [, sign, whole, fraction] = NUMBER.exec(text) ?? [];
  if (whole === undefined) return text;
  if (spelling.kind === 'decimal') return `${sign}${whole}.${fraction ?? 0}`;
  return fraction === undefined ? `${sign}${whole}` : text;
}
