// Nexthop objects, as `ip nexthop` makes them.
import { Attributes, NLA_F_NESTED } from '../../netlink/attributes.js';
import {
  decodeNexthop,
  NHA,
  NHMSG_SIZE,
  RTM_GETNEXTHOP,
  RTM_NEWNEXTHOP,
} from '../../rtnetlink/nexthops.js';
import { headerFor } from '../../rtnetlink/rtnetlink.js';
import { tolerating } from '../../system-error.js';
import { type Kind, nexthopNeed } from '../belonging.js';
import { assemble, dump, type Field, fieldsIn, flagsFor, replay } from './replay.js';
import { RTNH_F_ONLINK } from '../../rtnetlink/routes.js';

const NHA_RES_GROUP_SETTINGS = [1, 2, 3];

/** Without what the kernel reports and would not accept. */
function requestFor(message: Buffer): Buffer {
  const fields = fieldsIn(message, NHMSG_SIZE).flatMap(([type, value]): Field[] => {
    if (type === NHA.OP_FLAGS) return [];
    if (type === NHA.ENCAP) return [[type | NLA_F_NESTED, value]];
    if (type !== NHA.RES_GROUP) return [[type, value]];
    const settings = fieldsIn(value).filter(([each]) => NHA_RES_GROUP_SETTINGS.includes(each));
    return [[type | NLA_F_NESTED, assemble(Buffer.of(), settings)]];
  });
  const request = assemble(message.subarray(0, NHMSG_SIZE), fields);
  request.writeUInt8(0, 1);
  request.writeUInt32LE(message.readUInt32LE(4) & RTNH_F_ONLINK, 4);
  return request;
}

const attributesOf = (message: Buffer) => new Attributes(message.subarray(NHMSG_SIZE));

const kindOf = (areGroups: boolean): Kind => ({
  isReady: (_, { up }) => up,

  list: (_, decode) =>
    tolerating(['EOPNOTSUPP'], () =>
      dump({ type: RTM_GETNEXTHOP, header: headerFor(NHMSG_SIZE) }, decode),
    ) ?? [],

  read(message) {
    const { id, link, gateway, members } = decodeNexthop({ body: message });
    if (areGroups === (members.length === 0)) return undefined;
    return {
      message,
      slot: String(id),
      needs: link === undefined ? members.map(nexthopNeed) : [link],
      provides: nexthopNeed(id),
      form: () => requestFor(message).toString('base64'),
      describe(nameOf) {
        if (link === undefined) return `nexthop id ${id} group ${members.join('/')}`;
        return `nexthop id ${id}${gateway ? ` via ${gateway}` : ''} dev ${nameOf(link)}`;
      },
    };
  },

  linkFields: (message) => [attributesOf(message).bytes(NHA.OIF) ?? []].flat(),

  gateways(message) {
    const { link, gateway } = decodeNexthop({ body: message });
    return link === undefined ? [] : [{ link, gateway }];
  },

  part(message, _, isStranded) {
    if (!isStranded) return undefined;
    const onLink = Buffer.from(message);
    onLink.writeUInt32LE(RTNH_F_ONLINK, 4);
    return onLink;
  },

  put: (message, { position }) => replay(RTM_NEWNEXTHOP, flagsFor(position), requestFor(message)),
});

export const nexthops = kindOf(false);
export const nexthopGroups = kindOf(true);
