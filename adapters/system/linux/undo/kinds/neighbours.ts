// Neighbours that somebody has set, and proxy entries. Those that were learnt are learnt again.
import { BROADCAST_MAC, isUnicast } from '../../addresses.js';
import { Attributes } from '../../netlink/attributes.js';
import { LOOPBACK_LINK } from '../../rtnetlink/links.js';
import {
  NDA,
  NDMSG_SIZE,
  type NeighbourKey,
  NTF_EXT_LEARNED,
  NTF_PROXY,
  RTM_GETNEIGH,
  RTM_NEWNEIGH,
} from '../../rtnetlink/neighbours.js';
import { familyIn, headerFor, isAgents } from '../../rtnetlink/rtnetlink.js';
import { type Kind, MTU } from '../belonging.js';
import { assemble, dump, fieldsIn, flagsFor, replay } from './replay.js';

const SETTABLE: readonly number[] = [NDA.DST, NDA.LLADDR, NDA.PROTOCOL, NDA.FLAGS_EXT];
const NUD = { NOARP: 0x40, PERMANENT: 0x80 };

const requestFor = (message: Buffer): Buffer =>
  assemble(
    message.subarray(0, NDMSG_SIZE),
    fieldsIn(message, NDMSG_SIZE).filter(([type]) => SETTABLE.includes(type)),
  );

export const neighbourSlot = ({ link, ip }: NeighbourKey): string => `${link} neighbour ${ip}`;

export const neighbours: Kind = {
  list: (_, decode) =>
    [0, NTF_PROXY].flatMap((flags) => {
      const header = headerFor(NDMSG_SIZE);
      header.writeUInt8(flags, 10);
      return dump({ type: RTM_GETNEIGH, header }, decode);
    }),

  read(message) {
    const [link, state, flags] = [
      message.readInt32LE(4),
      message.readUInt16LE(8),
      message[10] ?? 0,
    ];
    const attributes = new Attributes(message.subarray(NDMSG_SIZE));
    const ip = familyIn(message) && attributes.ip(NDA.DST);
    if (!ip) return undefined;
    const mac = attributes.mac(NDA.LLADDR);
    // The kernel has NOARP entries of its own, for whatever needs no resolving.
    const isFixed = mac && mac !== BROADCAST_MAC && link !== LOOPBACK_LINK && isUnicast(ip);
    const isSet =
      state & NUD.PERMANENT ||
      (state & NUD.NOARP && isFixed) ||
      flags & (NTF_PROXY | NTF_EXT_LEARNED) ||
      attributes.u32(NDA.FLAGS_EXT);
    if (!isSet) return undefined;
    const name = `${flags & NTF_PROXY ? 'proxy' : 'neighbour'} ${ip}`;
    return {
      message,
      slot: flags & NTF_PROXY ? `${link} ${name}` : neighbourSlot({ link, ip }),
      // A change of MTU is news of a link, which flushes its proxies if it has no carrier.
      needs: flags & NTF_PROXY ? [link, MTU] : [link],
      keeper: isAgents(attributes.u8(NDA.PROTOCOL)) ? 'agent' : undefined,
      form: () => `${mac} ${flags} ${state & (NUD.PERMANENT | NUD.NOARP)}`,
      describe: (nameOf) => `${name}${mac ? ` lladdr ${mac}` : ''} dev ${nameOf(link)}`,
    };
  },

  linkFields: (message) => [message.subarray(4)],

  // One that has been learnt since gives way.
  put: (message) => replay(RTM_NEWNEIGH, flagsFor('instead'), requestFor(message)),
};
