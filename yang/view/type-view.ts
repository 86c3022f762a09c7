import { lineageOf } from '../schema/navigate.js';
import type { SchemaNode, YangType } from '../schema/schema.js';
import { identitiesDerivedFrom } from '../types/identityref.js';
import type { Bounds, NamedNumber } from '../types/restrictions.js';
import type { FacetsView, TypeView } from './types.js';

const isAlternative = ({ kind }: SchemaNode) => kind === 'choice' || kind === 'case';

export function pathOf(node: SchemaNode): string {
  const lineage = lineageOf(node);
  const last = lineage.findLastIndex((each) => !isAlternative(each));
  return lineage
    .filter((each, index) => index >= last || !isAlternative(each))
    .map(({ module, name }, index, steps) =>
      steps[index - 1]?.module === module ? `/${name}` : `/${module.name}:${name}`,
    )
    .join('');
}

function decimal(scaled: bigint, fractionDigits: number): string {
  if (scaled < 0) return `-${decimal(-scaled, fractionDigits)}`;
  if (fractionDigits === 0) return String(scaled);
  const digits = String(scaled).padStart(fractionDigits + 1, '0');
  return `${digits.slice(0, -fractionDigits)}.${digits.slice(-fractionDigits)}`;
}

const intervalsOf = (bounds: Bounds | undefined, fractionDigits = 0) =>
  bounds?.intervals.map(({ min, max }) => ({
    min: decimal(min, fractionDigits),
    max: decimal(max, fractionDigits),
  }));

const named = ({ name, value, description }: NamedNumber) => ({ name, value, description });

function facetsOf(type: YangType): FacetsView {
  switch (type.kind) {
    case 'decimal64': {
      const { kind, fractionDigits, range } = type;
      return { kind, fractionDigits, range: intervalsOf(range, fractionDigits) };
    }
    case 'string': {
      const patterns = type.patterns.map(({ text, inverted }) => ({ text, inverted }));
      return { kind: type.kind, length: intervalsOf(type.length), patterns };
    }
    case 'binary':
      return { kind: type.kind, length: intervalsOf(type.length) };
    case 'boolean':
    case 'empty':
      return { kind: type.kind };
    case 'enumeration':
      return { kind: type.kind, enums: type.enums.map(named) };
    case 'bits':
      return { kind: type.kind, bits: type.bits.map(named) };
    case 'identityref':
      return {
        kind: type.kind,
        bases: type.bases.map(({ qualifiedName }) => qualifiedName),
        identities: identitiesDerivedFrom(type.bases)
          .filter(({ module }) => module.implemented)
          .map(({ qualifiedName }) => qualifiedName),
      };
    case 'instance-identifier':
      return { kind: type.kind, requireInstance: type.requireInstance };
    case 'leafref':
      return {
        kind: type.kind,
        target: pathOf(type.target),
        requireInstance: type.requireInstance,
      };
    case 'union':
      return { kind: type.kind, members: type.members.map(typeView) };
    default:
      return { kind: type.kind, range: intervalsOf(type.range) };
  }
}

export const typeView = (type: YangType): TypeView => ({
  ...facetsOf(type),
  typedefs: [...type.typedefs],
});
