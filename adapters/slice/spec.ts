/** All that this device does for its slices. Bandwidths are in kbit/s. */
export interface Plan {
  readonly underlay: string;
  readonly local: string;
  readonly port: number;
  readonly capacity: number;
  readonly bestEffort: number;
  readonly slices: readonly SlicePlan[];
}

export interface SlicePlan {
  readonly name: string;
  readonly vni: number;
  readonly link: string;
  /** Numbers its class, its queue and its filter. It is kept for as long as the VNI is. */
  readonly slot: number;
  readonly hard: boolean;
  readonly rate: number;
  readonly ceil: number;
  readonly remotes: readonly string[];
  readonly accessPort?: string;
  readonly address?: { readonly ip: string; readonly prefixLength: number };
}

/** The slices of `next` whose tunnels can be those of `held`: none if the tunnels' end has changed. */
export const keptSlices = (held?: Plan, next?: Plan): readonly SlicePlan[] =>
  next && held?.underlay === next.underlay && held.local === next.local && held.port === next.port
    ? next.slices
    : [];
