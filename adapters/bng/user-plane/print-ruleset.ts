import { groupBy } from '../../system/linux/group-by.js';
import { idOf, ipv6HostElement, portElements, userElements } from './elements.js';
import type { Interface, Profile, Settings, User } from './model.js';
import { policyFinder } from './policy.js';
import { tablesFor } from './rules.js';
import { whyUnserved } from './service.js';
import { type Element, FIELDS, STANDING_SETS } from './sets.js';

const CS1 = 8;

export interface Tables {
  readonly settings?: Partial<Settings>;
  readonly interfaces: readonly object[];
  readonly profiles?: readonly Profile[];
  readonly users: readonly object[];
}

/**
 * For `nft -f`: the rules and elements that the adapter makes of these RFC 7951 entries, which must
 * be valid. Routes and neighbours are not among them.
 */
export function printRuleset({ settings, interfaces, profiles = [], users }: Tables): string {
  const policyFor = policyFinder(new Map(profiles.map((profile) => [profile.name, profile])));
  const served = users
    .map((user) => ({ qos: {}, ...user }) as User)
    .filter((user) => !whyUnserved(user));
  const hosts = served.filter(({ ipv6 }) => ipv6).map(ipv6HostElement);
  const elements = [
    ...(interfaces as Interface[]).flatMap(portElements),
    ...served.flatMap((user, index) =>
      userElements({ user, slot: index + 1, policy: policyFor(user.qos) }),
    ),
    ...new Map(hosts.map((host) => [idOf(host), host])).values(),
  ];
  const bySet = groupBy(elements, ({ set }) => set);
  const sets = new Set([...STANDING_SETS, ...bySet.keys()]);
  const additions = [...bySet].map(
    ([{ family, table, set }, all]) =>
      `add element ${family} ${table} ${set} {\n${all.map(printElement).join(',\n')}\n}\n`,
  );
  return (
    tablesFor({ sets, markedDownDscp: settings?.['marked-down-dscp'] ?? CS1 }) + additions.join('')
  );
}

function printElement({ set, key, mark, limit }: Element): string {
  let at = 0;
  const fields = set.key.map((type) =>
    FIELDS[type].print(key.subarray(at, (at += FIELDS[type].size))),
  );
  const words = [fields.join(' . ')];
  if (mark !== undefined) words.push(`: ${mark}`);
  if (limit)
    words.push(
      `limit rate ${limit.over ? 'over ' : ''}${limit.rate} bytes/second burst ${limit.burst} bytes`,
    );
  return words.join(' ');
}
