// Apart from the rest, so that the command line can list them without loading any codec.

/** The files that hold one tree. `state` may hold configuration too. */
export const TREE_TYPES = ['config', 'state', 'rpc', 'reply', 'notification', 'structure'] as const;
export type TreeType = (typeof TREE_TYPES)[number];

export const DOCUMENT_TYPES = [...TREE_TYPES, 'edit'] as const;
export type DocumentType = (typeof DOCUMENT_TYPES)[number];

export const DATA_FORMATS = ['xml', 'json', 'yaml'] as const;
export type DataFormat = (typeof DATA_FORMATS)[number];

export const EDIT_FORMATS = [
  'edit-config',
  'yang-patch',
  'yang-patch-xml',
  'yang-patch-yaml',
] as const;
export type EditFormat = (typeof EDIT_FORMATS)[number];

export const DIFF_FORMATS = ['text', 'json', 'yaml', ...EDIT_FORMATS] as const;
export type DiffFormat = (typeof DIFF_FORMATS)[number];
