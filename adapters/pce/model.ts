import type { Model } from './model.generated.js';

export type { Model };

export const PCE = '/yangway-pce:pce';
export const PEER = `${PCE}/peer` as const;
export const NODE = `${PCE}/topology/node` as const;
export const LINK = `${PCE}/topology/link` as const;
export const LSP = `${PCE}/lsp` as const;
export const ASSOCIATION = `${PCE}/association` as const;

export const SESSION = `${PEER}/session` as const;
export const REPORTED_LSP = `${PEER}/reported-lsp` as const;
export const LSP_STATE = `${LSP}/state` as const;
export const REPORTED_GROUP = `${PCE}/reported-association` as const;

export type PceConfig = Model['config'][typeof PCE];
export type LspConfig = Model['config'][typeof LSP];
export type AssociationConfig = Model['config'][typeof ASSOCIATION];

export type Notify = <P extends keyof Model['notifications']>(
  path: P,
  body: Model['notifications'][P],
) => void;
