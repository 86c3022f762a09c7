/** How deep XML elements, or JSON objects and arrays, may be nested unless a caller says otherwise. */
export const MAX_DEPTH = 256;

/** A protocol's reply lists no more faults of one request than this. */
export const MAX_ERRORS = 100;

/** A file is read as one string, and V8 has none of 512 MiB. */
export const MAX_FILE_MIB = 500;
