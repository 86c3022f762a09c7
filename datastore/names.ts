/** RFC 8342 5. */
export const DATASTORES = ['running', 'candidate', 'startup', 'intended', 'operational'] as const;

export type DatastoreName = (typeof DATASTORES)[number];
export type WritableDatastore = Exclude<DatastoreName, 'intended' | 'operational'>;

export const identityOf = (datastore: DatastoreName): string => `ietf-datastores:${datastore}`;

/** The identity of the caller's own candidate. */
export const PRIVATE_CANDIDATE = 'yangway-private-candidate:private-candidate';
