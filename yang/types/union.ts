// RFC 7950 9.12, RFC 7951 6.10.
import type { FacetsOf, Schema, TypeBehaviour, ValueContext, YangType } from '../schema/schema.js';
import { moduleNameContext } from './context.js';
import { nameOf, refuse, withArticle } from './explain.js';
import { Rejection } from './rejection.js';
import { textOf, type Value } from './value.js';

/** The types that a value may have in the end, in order, through unions and leafrefs. */
export function alternativesOf(type: YangType): YangType[] {
  if (type.kind === 'leafref') return alternativesOf(type.target.type);
  return type.kind === 'union' ? type.members.flatMap(alternativesOf) : [type];
}

/** Whether a canonical value is one of the type's. */
export function isValueOf(type: YangType, value: Value, schema: Schema): boolean {
  return type.parse(value, moduleNameContext('json', schema)) === value;
}

/** Whether a value may have prefixes in XML. If not, `format` gives its canonical text. */
export function namesModules(type: YangType): boolean {
  if (type.kind === 'leafref') return namesModules(type.target.type);
  if (type.kind === 'union') return type.members.some(namesModules);
  if (type.kind === 'string') return type.typedefs.includes('ietf-yang-types:xpath1.0');
  return type.kind === 'identityref' || type.kind === 'instance-identifier';
}

function refuseAll(facets: FacetsOf<'union'>, input: Value, context: ValueContext): Rejection {
  return refuse(input, () => {
    const refusals = facets.members.flatMap(alternativesOf).map((member) => {
      const { explanation } = member.parse(input, context) as Rejection;
      const named = member.kind === 'string' && member.typedefs.length > 0;
      return named ? { ...explanation, expected: withArticle(nameOf(member)) } : explanation;
    });
    const named = facets.typedefs.length > 0;
    const broken = refusals.map(({ restriction }) => restriction);
    return {
      problem: named ? `is not ${withArticle(nameOf(facets))}` : 'fits no member of the union',
      expected: [...new Set(refusals.map(({ expected }) => expected))].join(', or '),
      advice: refusals.find(({ advice }) => advice)?.advice,
      suggestion: refusals.find(({ suggestion }) => suggestion)?.suggestion,
      restriction: broken.find((each) => each?.errorMessage ?? each?.errorAppTag),
    };
  });
}

export function unionBehaviour(facets: FacetsOf<'union'>): TypeBehaviour {
  const { members } = facets;
  // Found at first use, since a leafref learns its target after its type is made.
  let prefixed: boolean | undefined;
  return {
    parse(input, context) {
      for (const member of members) {
        const value = member.parse(input, context);
        if (!(value instanceof Rejection)) return value;
      }
      return refuseAll(facets, input, context);
    },
    format(value, prefixOf, schema) {
      prefixed ??= members.some(namesModules);
      const member = prefixed ? members.find((type) => isValueOf(type, value, schema)) : undefined;
      return member ? member.format(value, prefixOf, schema) : textOf(value);
    },
  };
}
