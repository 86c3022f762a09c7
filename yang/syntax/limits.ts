// What a module set may ask of the compiler. Published modules stay far below each figure.

/** Characters in one file. */
export const MAX_MODULE_LENGTH = 64 * 2 ** 20;
/** Statements in one file. */
export const MAX_STATEMENTS = 2_000_000;
/** Levels of statements in a file, of nodes and groupings in the tree, and of an `if-feature`. */
export const MAX_NESTING = 256;
/** Links in a chain of imports, typedefs, identities, features or leafrefs. */
export const MAX_CHAIN = 128;
/** Schema nodes and `uses`, once every grouping is expanded. */
export const MAX_SCHEMA_NODES = 2_000_000;
/** Members of a union, counted through nested unions. */
export const MAX_UNION_MEMBERS = 1024;
/** Errors in one run. */
export const MAX_ERRORS = 1000;
