import { KernelMap, Program } from '../../../system/linux/bpf/bpf.js';
import { bindMap, mapsBehind, replaceIngress } from '../../../system/linux/bpf/tcx.js';
import { libc } from '../../../system/linux/libc.js';
import { listRuleHandles } from '../../../system/linux/nftables/table-outline.js';
import { MAPS, type Maps } from './layout.js';
import { downstreamProgram } from './programs/downstream.js';
import { upstreamProgram } from './programs/upstream.js';
import {
  ensureSessionLinks,
  findSessionLinks,
  removeSessionLinks,
  SESSION_TABLE,
  writeRules,
} from './session-link.js';

const [UPSTREAM, DOWNSTREAM] = ['bng_upstream', 'bng_downstream'];

const ruleHandles = () => listRuleHandles({ family: 'inet', table: SESSION_TABLE }).join();

/** The links, programs and maps of sessions. They forward without the agent, and the next one inherits the maps. */
export class Datapath {
  readonly maps: Maps;
  readonly #links = ensureSessionLinks();
  readonly #upstream: Program;
  #rules = ruleHandles();

  constructor() {
    const { front, back } = this.#links;
    const inherited = mapsBehind(back.index, DOWNSTREAM);
    const maps = Object.entries(MAPS).map(([role, shape]) => {
      const map = new KernelMap(shape, inherited.get(shape.name));
      inherited.delete(shape.name);
      return [role, map] as const;
    });
    for (const fd of inherited.values()) libc().close(fd);
    this.maps = Object.fromEntries(maps) as Maps;
    this.#upstream = new Program('traffic-control', upstreamProgram(this.maps, front), UPSTREAM);
    const downstream = new Program('traffic-control', downstreamProgram(this.maps), DOWNSTREAM);
    for (const [, map] of maps) bindMap(downstream, map);
    replaceIngress(back.index, DOWNSTREAM, downstream);
    downstream.close();
  }

  /** That to which sessions are routed. */
  get link(): number {
    return this.#links.front.index;
  }

  attach(link: number): void {
    replaceIngress(link, UPSTREAM, this.#upstream);
  }

  detach(link: number): void {
    replaceIngress(link, UPSTREAM);
  }

  /** Puts back rules that have gone. False if something has happened to the links, and so to the routes. */
  audit(): boolean {
    const links = findSessionLinks();
    if (links?.front.index !== this.link || !links.front.up || !links.back.up) return false;
    if (ruleHandles() !== this.#rules) {
      writeRules();
      this.#rules = ruleHandles();
    }
    return true;
  }

  remove(): void {
    removeSessionLinks(this.#links);
  }

  close(): void {
    for (const part of [this.#upstream, ...Object.values(this.maps)]) part.close();
  }
}
