import { binaryBehaviour } from './binary.js';
import { bitsBehaviour } from './bits.js';
import { booleanBehaviour } from './boolean.js';
import { decimal64Behaviour } from './decimal64.js';
import { emptyBehaviour } from './empty.js';
import { enumerationBehaviour } from './enumeration.js';
import { identityrefBehaviour } from './identityref.js';
import { parsePath, parsePathPattern, pathBehaviour } from './instance-identifier.js';
import { integerBehaviour } from './integer.js';
import { leafrefType } from './leafref.js';
import { stringBehaviour } from './string.js';
import type { TypeBehaviour, TypeFacets, YangType } from '../schema/schema.js';
import { unionBehaviour } from './union.js';
import { xpathBehaviour } from './xpath-value.js';

function behaviourOf(facets: Exclude<TypeFacets, { kind: 'leafref' }>): TypeBehaviour {
  switch (facets.kind) {
    case 'string':
      if (facets.typedefs.includes('ietf-netconf-acm:node-instance-identifier')) {
        return pathBehaviour(facets, parsePathPattern);
      }
      return facets.typedefs.includes('ietf-yang-types:xpath1.0')
        ? xpathBehaviour(facets)
        : stringBehaviour(facets);
    case 'decimal64':
      return decimal64Behaviour(facets);
    case 'boolean':
      return booleanBehaviour;
    case 'empty':
      return emptyBehaviour;
    case 'enumeration':
      return enumerationBehaviour(facets);
    case 'bits':
      return bitsBehaviour(facets);
    case 'binary':
      return binaryBehaviour(facets);
    case 'identityref':
      return identityrefBehaviour(facets);
    case 'instance-identifier':
      return pathBehaviour(facets, parsePath);
    case 'union':
      return unionBehaviour(facets);
    default:
      return integerBehaviour(facets);
  }
}

/** A leafref's target and a base's derived identities need not be complete until a value comes. */
export function createType(facets: TypeFacets): YangType {
  return facets.kind === 'leafref' ? leafrefType(facets) : { ...facets, ...behaviourOf(facets) };
}
