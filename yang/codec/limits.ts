/** How deep XML elements, or JSON objects and arrays, may be nested unless a caller says otherwise. */
export const MAX_DEPTH = 256;

/** A protocol's reply lists no more faults of one request than this. */
export const MAX_ERRORS = 100;

/** A file is read as one string, and V8 has none of 512 MiB. */
export const MAX_FILE_MIB = 500;

/** The parser of YAML holds about a hundred bytes for each that it reads. */
export const MAX_YAML_MIB = 16;

/** YAML is parsed in one go, which the agent's thread can afford only for a small text. */
export const MAX_YAML_IN_AGENT = 128 * 1024;
