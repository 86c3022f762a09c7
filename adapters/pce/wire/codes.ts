// The numbers of IANA's PCEP registry.

export const MESSAGE = {
  open: 1,
  keepalive: 2,
  request: 3,
  reply: 4,
  notification: 5,
  error: 6,
  close: 7,
  report: 10,
  update: 11,
  initiate: 12,
} as const;

export const CLASS = {
  open: 1,
  rp: 2,
  noPath: 3,
  endPoints: 4,
  bandwidth: 5,
  metric: 6,
  ero: 7,
  rro: 8,
  lspa: 9,
  error: 13,
  close: 15,
  lsp: 32,
  srp: 33,
  association: 40,
} as const;

export const TLV = {
  noPathVector: 1,
  stateful: 16,
  name: 17,
  ipv4Identifiers: 18,
  ipv6Identifiers: 19,
  lspError: 20,
  rsvpError: 21,
  srCapability: 26,
  setupType: 28,
  globalSource: 30,
  extendedId: 31,
  setupTypes: 34,
  associationTypes: 35,
  bidirectional: 54,
} as const;

export const SETUP_TYPE = { 'rsvp-te': 0, 'segment-routing': 1 } as const;
export const ASSOCIATION_TYPE = { 'single-sided': 4, 'double-sided': 5 } as const;
export const METRIC = { igp: 1, te: 2, hops: 3, sidDepth: 11 } as const;
export const CLOSE = { unexplained: 1, deadTimer: 2, malformed: 3, unknownMessages: 5 } as const;

/** By the value of the O field (RFC 8231 7.3). */
export const LSP_STATUS = ['down', 'up', 'active', 'going-down', 'going-up'] as const;
export type LspStatus = (typeof LSP_STATUS)[number];

/** Error-Type and Error-value. */
export const ERROR = {
  'invalid Open': [1, 1],
  'no Open in time': [1, 2],
  'unacceptable proposal': [1, 6],
  'no Keepalive in time': [1, 7],
  'capability not supported': [2, 0],
  'unknown object class': [3, 1],
  'object class not supported': [4, 1],
  'object type not supported': [4, 2],
  'RP object missing': [6, 1],
  'END-POINTS object missing': [6, 3],
  'LSP object missing': [6, 8],
  'ERO missing': [6, 9],
  'LSP-IDENTIFIERS TLV missing': [6, 11],
  'second session': [9, 0],
  'P flag not set': [10, 1],
  'SYMBOLIC-PATH-NAME TLV missing': [10, 8],
  'LSP not delegated': [19, 1],
  'too many LSPs': [19, 4],
  'stateful capability not advertised': [19, 5],
  'delegation cannot be revoked': [19, 7],
  'unsupported path setup type': [21, 1],
  'association type not supported': [26, 1],
  'association group mismatch': [26, 14],
  'tunnel mismatch': [26, 15],
  'path setup type not supported': [26, 16],
  'direction mismatch': [26, 17],
  'co-routed mismatch': [26, 18],
  'endpoint mismatch': [26, 19],
} as const;
export type ErrorName = keyof typeof ERROR;

export function describeError({ type, value }: { type: number; value: number }): string {
  const known = Object.entries(ERROR).find(([, code]) => code[0] === type && code[1] === value);
  return `PCEP error ${type}/${value}${known ? ` (${known[0]})` : ''}`;
}
