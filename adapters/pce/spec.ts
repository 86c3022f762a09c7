// What the engine is told to do. Bandwidths are kilobits per second, and times are seconds.
import type { IdRange } from './packet/objects.js';

export interface Settings {
  readonly address: string;
  readonly port: number;
  readonly keepalive: number;
  readonly deadTimer: number;
  readonly requestTimeout: number;
  readonly retryInterval: number;
  readonly stateTimeout: number;
  /** The code points of explicit make-before-break. */
  readonly trialGroupType: number;
  readonly trialTlvType: number;
  readonly operatorRange?: IdRange;
}

export interface PeerSpec {
  readonly address: string;
  readonly maxLsps: number;
}

export interface NodeSpec {
  readonly id: string;
  readonly label?: number;
  /** Of its interfaces. */
  readonly addresses?: readonly string[];
}

export interface LinkSpec {
  readonly from: string;
  readonly to: string;
  readonly metric: number;
  readonly reverseMetric: number;
  readonly bandwidth: number;
}

/** A symbolic path name is unique on its router (RFC 8231 7.3.2). */
export interface LspName {
  readonly peer: string;
  readonly name: string;
}

export interface LspSpec extends LspName {
  readonly pceInitiated: boolean;
  readonly source: string;
  readonly destination: string;
  readonly setupType: number;
  readonly bandwidth: number;
  /** Empty if the path is computed. */
  readonly hops: readonly string[];
}

/** An associated bidirectional LSP. */
export interface PairSpec {
  readonly id: number;
  readonly type: number;
  readonly coRouted: boolean;
  readonly forward: string;
  readonly reverse: string;
}

/** The entries of one list that a commit removes, and those that it creates or changes. */
export interface Delta<T> {
  readonly removed: readonly T[];
  readonly set: readonly T[];
}

export interface SpecChanges {
  readonly peers: Delta<PeerSpec>;
  readonly nodes: Delta<NodeSpec>;
  readonly links: Delta<LinkSpec>;
  readonly lsps: Delta<LspSpec>;
  readonly pairs: Delta<PairSpec>;
}

export const lspKey = ({ peer, name }: LspName): string => `${peer} ${name}`;

export function parseLspKey(key: string): LspName {
  const space = key.indexOf(' ');
  return { peer: key.slice(0, space), name: key.slice(space + 1) };
}
