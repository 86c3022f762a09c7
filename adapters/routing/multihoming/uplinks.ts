import type { UplinkState } from '../model.js';
import type { Network } from '../network.js';
import type { Paths, Verdict } from '../paths.js';
import { sessionKey } from '../spec.js';
import type { Uplink } from './spec.js';

export const UPLINK_CLIENT = 'multihoming';
/** A restart or AdminDown says nothing of the path, but nothing else would (RFC 5882 3.2). */
const EXCUSED: readonly Verdict[] = ['new', 'halted'];

/** Tracks uplinks by the state of their links, and by BFD. */
export class Uplinks {
  states: ReadonlyMap<string, UplinkState> = new Map();

  /** `onChange` gets no state for an uplink that has gone. */
  constructor(
    private readonly paths: Paths,
    private readonly onChange: (name: string, state?: UplinkState) => void,
  ) {}

  /** Returns those that are up. */
  assess(uplinks: readonly Uplink[], network: Network): Uplink[] {
    const before = this.states;
    this.states = new Map(uplinks.map((each) => [each.name, this.#stateOf(each, network)]));
    for (const name of new Set([...before.keys(), ...this.states.keys()])) {
      if (before.get(name) !== this.states.get(name)) this.onChange(name, this.states.get(name));
    }
    return uplinks.filter(({ name }) => this.states.get(name) === 'up');
  }

  #stateOf({ hop, bfd, destinations }: Uplink, network: Network): UplinkState {
    if (!network.runningLink(hop.interface)) return 'link-down';
    const live = network.resolveHop(hop);
    if (!live) return 'next-hop-unreachable';
    if (!bfd) return 'up';
    const isInUse = () => destinations.some((to) => network.isInUse(live, to));
    return this.paths.isAlive(sessionKey(UPLINK_CLIENT, bfd), EXCUSED, isInUse) ? 'up' : 'bfd-down';
  }
}
