import { familyOf } from '../../addresses.js';
import { Attributes } from '../../netlink/attributes.js';
import { prefixAround } from '../../prefixes.js';
import {
  type Address,
  ADDRESS_FLAG,
  decodeAddress,
  IFA,
  IFADDRMSG_SIZE,
  RTM_GETADDR,
  RTM_NEWADDR,
} from '../../rtnetlink/addresses.js';
import { headerFor, isAgents } from '../../rtnetlink/rtnetlink.js';
import { readSysctl } from '../../sysctl.js';
import type { Kind } from '../belonging.js';
import { addAddress } from '../proven-addresses.js';
import { removeAddress } from '../remove-address.js';
import { assemble, dump, type Field, fieldsIn, flagsFor, replay, uint32s } from './replay.js';

const FOREVER = 0xffff_ffff;
const IFA_F_MANAGETEMPADDR = 0x100;
/** The mark of the link-local address that the kernel forms whenever a link comes up. */
export const IFAPROT_KERNEL_LL = 3;

const { temporary: secondary, optimistic, dadFailed, deprecated, tentative } = ADDRESS_FLAG;
const PASSING_FLAGS = secondary | optimistic | deprecated | tentative;

export const addressSlot = ({ link, ip, prefixLength }: Address): string =>
  `${link} ${ip}/${prefixLength}`;

export const isSecondary = ({ ip, flags = 0 }: Address): boolean =>
  familyOf(ip) === 'ipv4' && (flags & secondary) !== 0;

export const addressOf = (message: Buffer) => decodeAddress({ body: message });

const attributesOf = (message: Buffer) => new Attributes(message.subarray(IFADDRMSG_SIZE));

/** The prefix to which the kernel keeps a route for it: on a point-to-point link, the peer's. */
export const subnetOf = (message: Buffer): string =>
  prefixAround(attributesOf(message).ip(IFA.ADDRESS) ?? '0.0.0.0', message.readUInt8(1));

/** Preferred and valid. */
function lifetimesOf(message: Buffer): [number, number] {
  const info = attributesOf(message).bytes(IFA.CACHEINFO);
  return info ? [info.readUInt32LE(0), info.readUInt32LE(4)] : [FOREVER, FOREVER];
}

function withLifetimes(message: Buffer, lifetimes: readonly number[], moreFlags = 0): Buffer {
  const flags = ((addressOf(message)?.flags ?? 0) & ~PASSING_FLAGS) | moreFlags;
  const fresh: Field[] = [
    [IFA.FLAGS, uint32s(flags)],
    [IFA.CACHEINFO, uint32s(...lifetimes, 0, 0)],
  ];
  const kept = fieldsIn(message, IFADDRMSG_SIZE).filter(([type]) =>
    fresh.every(([other]) => other !== type),
  );
  const request = assemble(message.subarray(0, IFADDRMSG_SIZE), [...kept, ...fresh]);
  request.writeUInt8(flags & 0xff, 2);
  return request;
}

export const addresses: Kind = {
  list: (_, decode) => dump({ type: RTM_GETADDR, header: headerFor(IFADDRMSG_SIZE) }, decode),

  read(message) {
    const address = addressOf(message);
    if (!address) return undefined;
    const { link, ip, prefixLength, flags = 0, mark } = address;
    const [, valid] = lifetimesOf(message);
    const isKernels = mark === IFAPROT_KERNEL_LL || (flags & dadFailed) !== 0;
    const value = flags & ADDRESS_FLAG.permanent ? String(prefixLength) : undefined;
    return {
      message,
      slot: addressSlot(address),
      needs: [link, ip],
      provides: ip,
      queue:
        familyOf(ip) === 'ipv4' && prefixLength < 32
          ? { name: `${link} ${subnetOf(message)}`, member: () => ip }
          : undefined,
      keeper: isAgents(mark) ? 'agent' : isKernels ? 'kernel' : undefined,
      knob: { link, name: `address ${ip}`, value },
      lifetime: valid === FOREVER ? undefined : valid,
      form: () => withLifetimes(message, [0, 0]).toString('base64'),
      describe: (nameOf) => `address ${ip}/${prefixLength} dev ${nameOf(link)}`,
    };
  },

  linkFields: (message) => [message.subarray(4)],

  // Without a carrier each temporary address that is made from it fails, until the kernel stops
  // making any and sets `use_tempaddr` to -1.
  isReady: (message, { name, running }) =>
    running ||
    !((addressOf(message)?.flags ?? 0) & IFA_F_MANAGETEMPADDR) ||
    Number(readSysctl(`ipv6/conf/${name}/use_tempaddr`) ?? 0) <= 0,

  remove: (message) => removeAddress(addressOf(message) as Address),

  put(message, { age, position }) {
    const left = (seconds: number) => (seconds === FOREVER ? seconds : Math.max(0, seconds - age));
    addAddress(addressOf(message) as Address, (flags, isUpdate) => {
      const request = withLifetimes(message, lifetimesOf(message).map(left), flags);
      replay(RTM_NEWADDR, flagsFor(isUpdate ? 'instead' : position), request);
    });
  },
};
