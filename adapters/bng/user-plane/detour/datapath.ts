import type { IpFamily } from '../../../system/linux/addresses.js';
import type { Line } from '../../../system/linux/bpf/assembler.js';
import { Program } from '../../../system/linux/bpf/bpf.js';
import { bequeath, inheritMaps, replaceProgram } from '../../../system/linux/bpf/tcx.js';
import { listLinks } from '../../../system/linux/rtnetlink/links.js';
import { ensurePair, isIntact, type PairPlan, removePair } from '../link-pair.js';
import { accountKey, MAPS, type Maps, SENT } from './layout.js';
import { arrivalProgram, deliveryProgram, departureProgram } from './programs.js';

export const DETOUR_PAIR: PairPlan = {
  front: 'bng-detour',
  back: 'bng-delivery',
  mac: '02:62:6e:67:00:02',
  sysctls: { 'ipv6/conf/bng-detour/disable_ipv6': 1 },
};

const NAME = { ingress: 'bng_arrival', egress: 'bng_departure', delivery: 'bng_delivery' };
const HOOKS = ['ingress', 'egress'] as const;

/** The links, programs and maps of the detour. They outlive the agent, and the next one inherits the maps. */
export class Datapath {
  readonly maps: Maps;
  readonly #pair = ensurePair(DETOUR_PAIR);
  readonly #programs: Record<(typeof HOOKS)[number], Program>;
  /** Undefined while any link may have an earlier run's programs. */
  #links: ReadonlySet<number> | undefined;

  constructor(readonly markedDownDscp: number) {
    const { back } = this.#pair;
    const programOf = (role: keyof typeof NAME, lines: Line) =>
      new Program('traffic-control', lines, NAME[role]);
    try {
      const maps = (this.maps = inheritMaps(back.index, NAME.delivery, MAPS));
      this.#programs = {
        ingress: programOf('ingress', arrivalProgram(maps, markedDownDscp)),
        egress: programOf('egress', departureProgram(maps, this.#pair)),
      };
      const delivery = programOf('delivery', deliveryProgram(maps, markedDownDscp));
      bequeath(back.index, NAME.delivery, delivery, maps);
    } catch (error) {
      removePair(this.#pair);
      throw error;
    }
  }

  get isIntact(): boolean {
    return isIntact(DETOUR_PAIR, this.#pair);
  }

  /** These links get the programs, and no other keeps them. */
  attachTo(links: ReadonlySet<number>): void {
    const before = this.#links;
    for (const hook of HOOKS) {
      for (const link of before ?? listLinks().map(({ index }) => index))
        if (!links.has(link)) replaceProgram(link, NAME[hook], undefined, { hook });
      for (const link of links)
        if (!before?.has(link)) replaceProgram(link, NAME[hook], this.#programs[hook], { hook });
    }
    this.#links = links;
  }

  sentTo(slot: number, family: IpFamily): { packets: bigint; bytes: bigint } | undefined {
    const [account, { packets, bytes }] = [this.maps.accounts.get(accountKey(slot)), SENT[family]];
    return (
      account && {
        packets: account.readBigUInt64LE(packets),
        bytes: account.readBigUInt64LE(bytes),
      }
    );
  }

  remove(): void {
    this.attachTo(new Set());
    removePair(this.#pair);
    this.close();
  }

  close(): void {
    for (const part of [...Object.values(this.#programs), ...Object.values(this.maps)])
      part.close();
  }
}
