/** RFC 8342 5, RFC 8808 3. */
export const DATASTORES = [
  'running',
  'candidate',
  'startup',
  'intended',
  'operational',
  'factory-default',
] as const;

export type DatastoreName = (typeof DATASTORES)[number];
export type WritableDatastore = Exclude<
  DatastoreName,
  'intended' | 'operational' | 'factory-default'
>;

export const identityOf = (datastore: DatastoreName): string =>
  `${datastore === 'factory-default' ? 'ietf-factory-default' : 'ietf-datastores'}:${datastore}`;

/** The identity of the caller's own candidate. */
export const PRIVATE_CANDIDATE = 'yangway-private-candidate:private-candidate';
