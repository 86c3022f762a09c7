/** Who is asking. */
export interface Session {
  /** The NETCONF session-id. Zero for all else, which can hold no lock (RFC 6241 7.5). */
  readonly id: number;
  readonly user: string;
  /** Passes every access rule, like the recovery session of RFC 8341 3.4. */
  readonly admin: boolean;
  /** The external groups of RFC 8341 3.4.4, in order. */
  readonly groups?: readonly string[];
  readonly protocol: 'netconf' | 'restconf' | 'gnmi' | 'system';
  readonly sourceHost?: string;
  /** Set by `Datastores.withPrivateCandidate`: "candidate" then means its own. */
  readonly hasPrivateCandidate?: boolean;
}

/** The same for two sessions to which the same rules apply, unless one is an admin's. */
export const principalOf = ({ user, groups }: Session): string =>
  groups ? [user, ...groups].join('\0') : user;

/** The agent itself, as when it rolls back a commit that was not confirmed. */
export const SYSTEM: Session = { id: 0, user: 'system', admin: true, protocol: 'system' };
