// u32 filters. Each has a priority to itself, by which it is found and removed.
import { ETHERTYPE } from '../ip-packet.js';
import { attribute } from '../netlink/attributes.js';
import { type NetlinkRequest, NLM_F_CREATE, NLM_F_EXCL } from '../netlink/message.js';
import { rtnetlink } from './rtnetlink.js';
import { decodeTc, TCA, tcHeader, type TcLink, words } from './traffic-control.js';

const RTM_NEWTFILTER = 44;
const RTM_DELTFILTER = 45;
const RTM_GETTFILTER = 46;

const TCA_U32 = { CLASSID: 1, SEL: 5, ACT: 7 } as const;
const TCA_ACT = { KIND: 1, OPTIONS: 2 } as const;
const FIRST_ACTION = 1;
const TCA_MIRRED_PARMS = 2;
const MIRRED_IFINDEX_OFFSET = 24;
const TC_U32_TERMINAL = 1;
const TC_ACT_STOLEN = 4;
const TCA_EGRESS_REDIR = 1;

/** The parent of the filters on what a link receives, under `ingress` and `clsact` alike. */
export const INGRESS_FILTERS = 0xffff_fff2;

const PROTOCOLS = { ...ETHERTYPE, all: 0x0003 };

/** Tests 32 bits, at an offset from the start of the network header. */
export interface Match {
  readonly at: number;
  readonly mask: number;
  readonly value: number;
}

export interface Filter {
  readonly priority: number;
  readonly protocol: keyof typeof PROTOCOLS;
  readonly matches: readonly Match[];
  readonly classId?: number;
  /** The link out of which the packet is sent instead. */
  readonly redirect?: number;
}

/** The filters of any kind below a qdisc, by priority. */
export function listFilters(link: TcLink, parent: number): Map<number, Pick<Filter, 'redirect'>> {
  const action = `list the filters of ${link.name}`;
  const request = { action, type: RTM_GETTFILTER, header: tcHeader(link, 0, parent) };
  // A u32 filter comes as its priority, its hash table, and last its rule.
  const filters = rtnetlink().dump(request, (message) => {
    const { info, attributes } = decodeTc(message);
    const options =
      attributes.string(TCA.KIND) === 'u32' ? attributes.nested(TCA.OPTIONS) : undefined;
    const first = options?.nested(TCA_U32.ACT)?.nested(FIRST_ACTION);
    const mirred = first?.string(TCA_ACT.KIND) === 'mirred' ? first : undefined;
    const parms = mirred?.nested(TCA_ACT.OPTIONS)?.bytes(TCA_MIRRED_PARMS);
    return [info >>> 16, { redirect: parms?.readUInt32LE(MIRRED_IFINDEX_OFFSET) }] as const;
  });
  return new Map(filters);
}

export function createFilter(link: TcLink, parent: number, filter: Filter): NetlinkRequest {
  const { priority, protocol, matches, classId, redirect } = filter;
  const header = tcHeader(link, 0, parent, priority << 16);
  header.writeUInt16BE(PROTOCOLS[protocol], 16);
  return {
    action: `add a u32 filter to ${link.name}`,
    type: RTM_NEWTFILTER,
    flags: NLM_F_CREATE | NLM_F_EXCL,
    header,
    attributes: [
      attribute.string(TCA.KIND, 'u32'),
      attribute.nested(TCA.OPTIONS, [
        attribute.u32(TCA_U32.CLASSID, classId),
        attribute.bytes(TCA_U32.SEL, selector(matches)),
        redirect === undefined ? undefined : redirectAction(redirect),
      ]),
    ],
  };
}

export const deleteFilter = (link: TcLink, parent: number, priority: number): NetlinkRequest => ({
  action: `remove a filter from ${link.name}`,
  type: RTM_DELTFILTER,
  header: tcHeader(link, 0, parent, priority << 16),
});

/** A struct tc_u32_sel. With no keys it matches every packet. */
function selector(matches: readonly Match[]): Buffer {
  const keys = matches.map(({ at, mask, value }) =>
    Buffer.concat([words(mask, value).swap32(), words(at, 0)]),
  );
  return Buffer.concat([words(TC_U32_TERMINAL | (keys.length << 16), 0, 0, 0), ...keys]);
}

function redirectAction(link: number) {
  const parms = words(0, 0, TC_ACT_STOLEN, 0, 0, TCA_EGRESS_REDIR, link);
  return attribute.nested(TCA_U32.ACT, [
    attribute.nested(FIRST_ACTION, [
      attribute.string(TCA_ACT.KIND, 'mirred'),
      attribute.nested(TCA_ACT.OPTIONS, [attribute.bytes(TCA_MIRRED_PARMS, parms)]),
    ]),
  ]);
}
