import { Program } from '../../../system/linux/bpf/bpf.js';
import { bequeath, inheritMaps, replaceProgram } from '../../../system/linux/bpf/tcx.js';
import { listRuleHandles } from '../../../system/linux/nftables/table-outline.js';
import { ensurePair, isIntact, removePair } from '../link-pair.js';
import type { OpenPorts } from '../shared-rules.js';
import { MAPS, type Maps } from './layout.js';
import { downstreamProgram } from './programs/downstream.js';
import { upstreamProgram } from './programs/upstream.js';
import { removeRules, SESSION_PAIR, SESSION_TABLE, writeRules } from './session-link.js';

const [UPSTREAM, DOWNSTREAM] = ['bng_upstream', 'bng_downstream'];

const ruleHandles = () => listRuleHandles({ family: 'inet', table: SESSION_TABLE }).join();

/** The links, programs and maps of sessions. They forward without the agent, and the next one inherits the maps. */
export class Datapath {
  readonly maps: Maps;
  readonly #links = ensurePair(SESSION_PAIR);
  readonly #upstream: Program;
  #rules = '';

  constructor(private openPorts: OpenPorts) {
    const { front, back } = this.#links;
    this.open(openPorts);
    this.maps = inheritMaps(back.index, DOWNSTREAM, MAPS);
    this.#upstream = new Program('traffic-control', upstreamProgram(this.maps, front), UPSTREAM);
    const downstream = new Program('traffic-control', downstreamProgram(this.maps), DOWNSTREAM);
    bequeath(back.index, DOWNSTREAM, downstream, this.maps);
  }

  /** That to which sessions are routed. */
  get link(): number {
    return this.#links.front.index;
  }

  open(ports: OpenPorts): void {
    writeRules((this.openPorts = ports));
    this.#rules = ruleHandles();
  }

  /** It must see a frame before the program of static users takes the tags off. */
  attach(link: number): void {
    replaceProgram(link, UPSTREAM, this.#upstream, { isFirst: true });
  }

  detach(link: number): void {
    replaceProgram(link, UPSTREAM, undefined);
  }

  /** Puts back rules that have gone. False if something has happened to the links, and so to the routes. */
  audit(): boolean {
    if (!isIntact(SESSION_PAIR, this.#links)) return false;
    if (ruleHandles() !== this.#rules) this.open(this.openPorts);
    return true;
  }

  remove(): void {
    removePair(this.#links);
    removeRules();
  }

  close(): void {
    for (const part of [this.#upstream, ...Object.values(this.maps)]) part.close();
  }
}
