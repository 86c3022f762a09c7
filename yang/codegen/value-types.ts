// RFC 7951 6.
import type { FacetsOf, Module, YangType } from '../schema/schema.js';
import { localName, nameOf } from '../types/explain.js';
import { identitiesDerivedFrom } from '../types/identityref.js';
import { alternativesOf } from '../types/union.js';
import type { Declarations } from './declarations.js';
import { pascalCase, stringLiteral, wrappedUnionType } from './source-text.js';

function enumerationTypes(type: FacetsOf<'enumeration'>, declarations: Declarations): string[] {
  const literals = type.enums.map(({ name }) => stringLiteral(name));
  const [typedef] = type.typedefs;
  if (!typedef) return literals;
  return [declarations.declare(typedef, pascalCase(nameOf(type)), wrappedUnionType(literals))];
}

function identityTypes(
  { bases }: FacetsOf<'identityref'>,
  declarations: Declarations,
  home: Module | undefined,
): string[] {
  const identities = identitiesDerivedFrom(bases).filter(({ module }) => module.implemented);
  const baseNames = bases.map(({ qualifiedName }) => qualifiedName);
  const qualified = declarations.declare(
    baseNames.join(),
    `${baseNames.map((name) => pascalCase(localName(name))).join('')}Identity`,
    wrappedUnionType(identities.map(({ qualifiedName }) => stringLiteral(qualifiedName))),
  );
  const local = identities.filter(({ module }) => module === home);
  return [qualified, ...local.map(({ name }) => stringLiteral(name))];
}

/** The alternatives of a value's type. Identities of the module `home` may also go by bare name. */
export function valueTypes(type: YangType, declarations: Declarations, home?: Module): string[] {
  return alternativesOf(type).flatMap((member) => {
    switch (member.kind) {
      case 'int8':
      case 'int16':
      case 'int32':
      case 'uint8':
      case 'uint16':
      case 'uint32':
        return 'number';
      case 'boolean':
        return 'boolean';
      case 'empty':
        return '[null]';
      case 'enumeration':
        return enumerationTypes(member, declarations);
      case 'identityref':
        return identityTypes(member, declarations, home);
      default:
        return 'string';
    }
  });
}
