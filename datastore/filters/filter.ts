/** Selects nodes of a tree. Made by `subtreeFilter`, `xpathFilter` or `fieldsFilter`. */
export interface Filter {
  readonly kind: 'subtree' | 'xpath' | 'fields';
}
