/** A TCP server that speaks first, as SSH does. */
export interface Peer {
  readonly host: string;
  readonly port: number;
}

/** What an adapter that configures other machines can ask of its cluster. Both may be called often. */
export interface LeadershipControl {
  /** A peer refuses every term up to this one, and no leader has it any more. */
  standAgainAbove(term: number): void;
  /** It reaches none of these. A standby that reaches one is to lead. */
  yieldToOneWhoReaches(peers: readonly Peer[]): void;
}

/** For `shared`. An agent with a store of its own has none. */
export const leadershipSlot = (): { leadership?: LeadershipControl } => ({});
