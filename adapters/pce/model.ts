import type { Model } from './model.generated.js';

export type { Model };

export const PCE = '/yangway-pce:pce';
export const LSP = `${PCE}/lsp` as const;
export const ASSOCIATION = `${PCE}/association` as const;

export type PceConfig = Model['config'][typeof PCE];
export type LspConfig = Model['config'][typeof LSP];
export type AssociationConfig = Model['config'][typeof ASSOCIATION];

export type Notify = <P extends keyof Model['notifications']>(
  path: P,
  body: Model['notifications'][P],
) => void;
