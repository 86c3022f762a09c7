// The keys of the records that say what state the datastores are in.

/** Holds the id of the commit to go back to, for as long as a confirmed commit is pending. */
export const ROLLBACK_KEY = 'rollback-to';

/** There while startup has been distinct without a break, so that its records are its content. */
export const DISTINCT_STARTUP_KEY = 'distinct-startup';

/** Holds the id of the last commit before a start that left startup's records unused. */
export const SET_ASIDE_KEY = 'startup-set-aside';
