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
  iro: 10,
  notification: 12,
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
  speakerId: 24,
  srCapability: 26,
  setupType: 28,
  operatorRanges: 29,
  globalSource: 30,
  extendedId: 31,
  setupTypes: 34,
  associationTypes: 35,
  bidirectional: 54,
} as const;

export const SETUP_TYPE = { 'rsvp-te': 0, 'segment-routing': 1 } as const;
export const ASSOCIATION_TYPE = { 'single-sided': 4, 'double-sided': 5 } as const;
export const METRIC = { igp: 1, te: 2, hops: 3, sidDepth: 11 } as const;
export const CLOSE = {
  unexplained: 1,
  deadTimer: 2,
  malformed: 3,
  unknownRequests: 4,
  unknownMessages: 5,
} as const;

/** With the R flag, this ID stands for every group of a type and source (RFC 8697 6.1). */
export const ALL_GROUPS = 0xffff;

/** By the value of the O field (RFC 8231 7.3). */
export const LSP_STATUS = ['down', 'up', 'active', 'going-down', 'going-up'] as const;
export type LspStatus = (typeof LSP_STATUS)[number];

/** Error-Type and Error-value. */
export const ERROR = {
  'invalid Open': [1, 1],
  'no Open in time': [1, 2],
  'negotiable characteristics': [1, 4],
  'unacceptable proposal': [1, 6],
  'no Keepalive in time': [1, 7],
  'capability not supported': [2, 0],
  'unknown object class': [3, 1],
  'unknown object type': [3, 2],
  'object class not supported': [4, 1],
  'object type not supported': [4, 2],
  'RP object missing': [6, 1],
  'RRO missing': [6, 2],
  'END-POINTS object missing': [6, 3],
  'LSP object missing': [6, 8],
  'ERO missing': [6, 9],
  'LSP-IDENTIFIERS TLV missing': [6, 11],
  'unknown request': [8, 0],
  'second session': [9, 1],
  'P flag not set': [10, 1],
  'SYMBOLIC-PATH-NAME TLV missing': [10, 8],
  'SID depth exceeds that of the session': [10, 9],
  'malformed object': [10, 11],
  'SR-PCE-CAPABILITY sub-TLV missing': [10, 12],
  'SID depth of zero': [10, 21],
  'LSP not delegated': [19, 1],
  'stateful capability not advertised': [19, 5],
  'delegation cannot be revoked': [19, 7],
  'report cannot be processed': [20, 1],
  'synchronization cannot be completed': [20, 5],
  'unsupported path setup type': [21, 1],
  'mismatched path setup type': [21, 2],
  'name in use': [23, 1],
  'speaker identity for an LSP that no PCE initiated': [23, 2],
  'unacceptable instantiation parameters': [24, 1],
  'internal error': [24, 2],
  'signalling error': [24, 3],
  'association type not supported': [26, 1],
  'association unknown': [26, 4],
  'association ID not in range': [26, 8],
  'association group mismatch': [26, 14],
  'tunnel mismatch': [26, 15],
  'path setup type not supported': [26, 16],
  'direction mismatch': [26, 17],
  'co-routed mismatch': [26, 18],
  'endpoint mismatch': [26, 19],
} as const;
export type ErrorName = keyof typeof ERROR;

/** By the value of the LSP-ERROR-CODE TLV (RFC 8231 7.3.3). */
export const LSP_ERROR: Readonly<Record<number, string>> = {
  1: 'unknown reason',
  2: 'too many LSPs are under the control of PCEs',
  3: 'too many updates are pending',
  4: 'unacceptable parameters',
  5: 'internal error',
  6: 'administratively brought down',
  7: 'preempted',
  8: 'RSVP signalling error',
};

interface ErrorCode {
  readonly type: number;
  readonly value: number;
}

export const nameOfError = ({ type, value }: ErrorCode): ErrorName | undefined =>
  (Object.keys(ERROR) as ErrorName[]).find(
    (name) => ERROR[name][0] === type && ERROR[name][1] === value,
  );

export function describeError(code: ErrorCode): string {
  const name = nameOfError(code);
  return `PCEP error ${code.type}/${code.value}${name ? ` (${name})` : ''}`;
}
