import { formatMac } from '../addresses.js';
import { attribute } from '../netlink/attributes.js';
import { NETLINK_NETFILTER, NLMSG_ERROR, outcomeOf } from '../netlink/message.js';
import { type Monitor, monitorNetlink } from '../netlink/monitor.js';
import { SystemError } from '../system-error.js';
import { attributesOf, netfilterHeader } from './netfilter.js';

const NFULNL_MSG_PACKET = 4 << 8;
const NFULNL_MSG_CONFIG = NFULNL_MSG_PACKET | 1;
const NFULA_CFG_CMD = 1;
const NFULNL_CFG_CMD_BIND = 1;
const NFULA = { PACKET_HDR: 1, IFINDEX_INDEV: 4, HWADDR: 8, PAYLOAD: 9, PREFIX: 10 } as const;

export interface LoggedPacket {
  /** That of the `log` statement. */
  readonly prefix: string;
  readonly link: number;
  readonly sourceMac: string;
  readonly etherType: number;
  /** From the network header on. Valid only during the call. */
  readonly payload: Buffer;
}

/** Receives the Ethernet frames that rules `log` to a group. A group has one listener. */
export function listenToLog(
  group: number,
  onPacket: (packet: LoggedPacket) => void,
  onRefused: (error: SystemError) => void,
): Monitor {
  const action = `listen to nftables log group ${group}`;
  return monitorNetlink({
    protocol: NETLINK_NETFILTER,
    groups: [],
    subscription: {
      action,
      type: NFULNL_MSG_CONFIG,
      header: netfilterHeader(undefined, group),
      attributes: [attribute.u8(NFULA_CFG_CMD, NFULNL_CFG_CMD_BIND)],
    },
    onMessage(message) {
      if (message.type === NLMSG_ERROR)
        onRefused(new SystemError(action, outcomeOf(message).errno));
      if (message.type !== NFULNL_MSG_PACKET) return;
      const attributes = attributesOf(message);
      const hardware = attributes.bytes(NFULA.HWADDR);
      const payload = attributes.bytes(NFULA.PAYLOAD);
      if (!hardware || !payload) return;
      onPacket({
        prefix: attributes.string(NFULA.PREFIX) ?? '',
        link: attributes.be32(NFULA.IFINDEX_INDEV) ?? 0,
        sourceMac: formatMac(hardware.subarray(4, 10)),
        etherType: attributes.bytes(NFULA.PACKET_HDR, 2)?.readUInt16BE() ?? 0,
        payload,
      });
    },
    // A log is a sample, so there is nothing to read afresh.
    onOverflow: () => undefined,
  });
}
