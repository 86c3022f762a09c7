export type XPathType = 'nodes' | 'string' | 'number' | 'boolean';

type Signature = readonly [result: XPathType, fewestArguments: number, mostArguments: number];

/** The functions of XPath 1.0 section 4 and RFC 7950 10. */
export const SIGNATURES = {
  last: ['number', 0, 0],
  position: ['number', 0, 0],
  count: ['number', 1, 1],
  id: ['nodes', 1, 1],
  'local-name': ['string', 0, 1],
  'namespace-uri': ['string', 0, 1],
  name: ['string', 0, 1],
  string: ['string', 0, 1],
  concat: ['string', 2, Infinity],
  'starts-with': ['boolean', 2, 2],
  contains: ['boolean', 2, 2],
  'substring-before': ['string', 2, 2],
  'substring-after': ['string', 2, 2],
  substring: ['string', 2, 3],
  'string-length': ['number', 0, 1],
  'normalize-space': ['string', 0, 1],
  translate: ['string', 3, 3],
  boolean: ['boolean', 1, 1],
  not: ['boolean', 1, 1],
  true: ['boolean', 0, 0],
  false: ['boolean', 0, 0],
  lang: ['boolean', 1, 1],
  number: ['number', 0, 1],
  sum: ['number', 1, 1],
  floor: ['number', 1, 1],
  ceiling: ['number', 1, 1],
  round: ['number', 1, 1],
  current: ['nodes', 0, 0],
  're-match': ['boolean', 2, 2],
  deref: ['nodes', 1, 1],
  'derived-from': ['boolean', 2, 2],
  'derived-from-or-self': ['boolean', 2, 2],
  'enum-value': ['number', 1, 1],
  'bit-is-set': ['boolean', 2, 2],
} as const satisfies Record<string, Signature>;

export type FunctionName = keyof typeof SIGNATURES;

export const isFunctionName = (name: string): name is FunctionName =>
  Object.hasOwn(SIGNATURES, name);
