// Settings of links. The kernel has no message for each, so theirs is the link's index and a text.
import { existsSync, readdirSync } from 'node:fs';
import { attribute, Attributes } from '../../netlink/attributes.js';
import {
  changeLink,
  findLink,
  IFINFOMSG_SIZE,
  type Link,
  linkHeader,
  RTM_GETLINK,
  RTM_SETLINK,
} from '../../rtnetlink/links.js';
import { rtnetlink } from '../../rtnetlink/rtnetlink.js';
import { readSysctl, writeSysctl } from '../../sysctl.js';
import { tolerating } from '../../system-error.js';
import { type Kind, MTU } from '../belonging.js';
import { PROMOTE_SECONDARIES } from '../remove-address.js';
import { uint32s } from './replay.js';

/** `isInUse`: it is the IPv6 MTU of a link on which IPv6 runs, and the next start would reset it. */
type Setting = [name: string, value: string | number | undefined, isInUse?: boolean];

const IPV6_MTU = 'ipv6/conf/*/mtu';
const FOLDERS = ['ipv4/conf', 'ipv4/neigh', 'ipv6/conf', 'ipv6/neigh'];
/** Another kind's, or an older name for one in milliseconds. */
const LEFT_OUT = ['mtu', 'base_reachable_time', 'retrans_time'];
const [IFLA_AF_SPEC, AF_INET6, IFLA_INET6_TOKEN] = [26, 10, 7];

const on = ({ name }: Pick<Link, 'name'>, pattern: string) => pattern.replace('*', () => name);

const runsIpv6 = (link: Link) =>
  link.running && readSysctl(on(link, 'ipv6/conf/*/disable_ipv6')) === '0';

/** What follows from another link's MTU, or from its own. A bridge's follows back by itself. */
function* mtusOf(link: Link): Generator<Setting> {
  if (link.parent !== undefined) yield ['mtu', link.mtu];
  const ipv6 = readSysctl(on(link, IPV6_MTU));
  if (ipv6 !== String(link.mtu)) yield [`sysctl ${IPV6_MTU}`, ipv6, runsIpv6(link)];
}

/** `removeAddress` switches it on for a moment, in which the agent may be killed. */
function* promotionOf(link: Link): Generator<Setting> {
  yield [`sysctl ${PROMOTE_SECONDARIES}`, readSysctl(on(link, PROMOTE_SECONDARIES))];
}

/** What goes when a link is deleted, or loses IPv6 for its MTU. Defaults come back by themselves. */
function* choicesOf(link: Link): Generator<Setting> {
  yield ['master', link.master];
  yield ['alias', link.alias || undefined];
  yield ['token', tokenOf(link)];
  for (const folder of FOLDERS) {
    const path = `/proc/sys/net/${folder}/${link.name}`;
    for (const name of existsSync(path) ? readdirSync(path) : []) {
      // A secret that has not been set cannot be read.
      const read = (of: string) => tolerating(['EIO'], () => readSysctl(`${folder}/${of}/${name}`));
      const value = LEFT_OUT.includes(name) ? undefined : read(link.name);
      if (value !== (read('default') ?? read('lo'))) yield [`sysctl ${folder}/*/${name}`, value];
    }
  }
}

function tokenOf({ index }: Link): string | undefined {
  const request = { action: 'read an IPv6 token', type: RTM_GETLINK, header: linkHeader(index) };
  const token = rtnetlink().get(request, ({ body }) =>
    new Attributes(body.subarray(IFINFOMSG_SIZE))
      .nested(IFLA_AF_SPEC)
      ?.nested(AF_INET6)
      ?.ip(IFLA_INET6_TOKEN),
  );
  return token === '::' ? undefined : token;
}

function setToken({ index }: Link, token: string): void {
  const ipv6 = attribute.nested(AF_INET6, [attribute.ip(IFLA_INET6_TOKEN, token)]);
  rtnetlink().execute({
    action: 'set an IPv6 token',
    type: RTM_SETLINK,
    header: linkHeader(index),
    attributes: [attribute.nested(IFLA_AF_SPEC, [ipv6])],
  });
}

function decode(message: Buffer) {
  const [name, value, isInUse] = JSON.parse(message.toString('utf8', 4)) as [
    string,
    string,
    boolean,
  ];
  return { link: message.readUInt32LE(), name, value, isInUse };
}

const kindOf = (settingsOf: (link: Link) => Iterable<Setting>): Kind => ({
  hasDefault: true,

  list: (links, decodeOne) =>
    links.flatMap((link) =>
      [...settingsOf(link)].flatMap(([name, value, isInUse = false]) => {
        if (value === undefined) return [];
        const text = Buffer.from(JSON.stringify([name, String(value), isInUse]));
        return decodeOne(Buffer.concat([uint32s(link.index), text])) ?? [];
      }),
    ),

  read(message) {
    const knob = decode(message);
    const { link, name, value, isInUse } = knob;
    const isSecret = name.endsWith('stable_secret');
    return {
      message,
      slot: `${link} ${name}`,
      needs: [link, MTU],
      knob,
      form: () => `${value} ${isInUse}`,
      describe: (nameOf) =>
        `${on({ name: nameOf(link) }, name)}${isSecret ? '' : ` ${value}`} dev ${nameOf(link)}`,
    };
  },

  linkFields: (message) => [message],

  isReady: (message, link) => !decode(message).isInUse || runsIpv6(link),

  put(message) {
    const { link: index, name, value } = decode(message);
    const [link, sysctl] = [findLink(index), name.split(' ')[1]];
    if (!link) return;
    if (sysctl) writeSysctl(on(link, sysctl), value);
    else if (name === 'token') setToken(link, value);
    else
      rtnetlink().execute(changeLink(link, { [name]: name === 'alias' ? value : Number(value) }));
  },
});

export const mtus = kindOf(mtusOf);
export const promotions = kindOf(promotionOf);
export const choices = kindOf(choicesOf);
