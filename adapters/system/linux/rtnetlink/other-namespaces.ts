import { attribute, Attributes } from '../netlink/attributes.js';
import type { NetlinkMessage } from '../netlink/message.js';
import { tolerating } from '../system-error.js';
import { decodeLink, IFINFOMSG_SIZE, type Link, linkHeader, RTM_GETLINK } from './links.js';
import { headerFor, rtnetlink } from './rtnetlink.js';

const RTM_GETNSID = 90;
const RTGENMSG_SIZE = 4;
const NETNSA = { NSID: 1, PID: 2 };
const IFLA = { LINK: 5, LINK_NETNSID: 37, TARGET_NETNSID: 46 };

const idIn = ({ body }: NetlinkMessage) =>
  new Attributes(body.subarray(RTGENMSG_SIZE)).u32(NETNSA.NSID);

/** The links that are stacked on this one, in the namespaces that this one has a number for. */
export function stackedElsewhere({ index }: Link): Link[] {
  const header = headerFor(RTGENMSG_SIZE);
  const request = { action: 'list the namespaces', type: RTM_GETNSID, header };
  const stacked = rtnetlink()
    .dump(request, idIn)
    .flatMap((id) => tolerating(['EACCES', 'EINVAL'], () => stackedIn(id, index)) ?? []);
  if (stacked.length === 0) return [];
  const attributes = [attribute.u32(NETNSA.PID, process.pid)];
  const here = rtnetlink().get({ ...request, attributes }, idIn);
  return stacked.filter(({ lowerNamespace }) => lowerNamespace === here).map(({ link }) => link);
}

function stackedIn(namespace: number, index: number) {
  const request = {
    action: 'list the links of another namespace',
    type: RTM_GETLINK,
    header: linkHeader(0),
    attributes: [attribute.u32(IFLA.TARGET_NETNSID, namespace)],
  };
  return rtnetlink().dump(request, (message) => {
    const link = decodeLink(message);
    const attributes = new Attributes(message.body.subarray(IFINFOMSG_SIZE));
    const lowerNamespace = attributes.u32(IFLA.LINK_NETNSID);
    const isOnIt = lowerNamespace !== undefined && attributes.u32(IFLA.LINK) === index;
    return link && link.kind !== 'veth' && isOnIt ? { link, lowerNamespace } : undefined;
  });
}
