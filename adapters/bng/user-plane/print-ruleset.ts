import { groupBy } from '../../system/linux/group-by.js';
import { hostElement, idOf, portElements, userElements } from './elements.js';
import type { Interface, Profile, Settings, User } from './model.js';
import { policyFinder } from './policy.js';
import { tablesFor } from './rules.js';
import { isWrapped, whyUnserved } from './service.js';
import { type Element, FAMILIES, FIELDS, STANDING_SETS } from './sets.js';

const DEFAULTS = { 'marked-down-dscp': 8, 'open-tcp-port': [53], 'open-udp-port': [53] };

export interface Tables {
  readonly settings?: Partial<Settings>;
  readonly interfaces: readonly object[];
  readonly profiles?: readonly object[];
  readonly users: readonly object[];
}

/**
 * For `nft -f`: the rules and elements that the adapter makes of these RFC 7951 entries, which must
 * be valid. Routes, neighbours and what takes eBPF are not among them.
 */
export function printRuleset({ settings, interfaces, profiles = [], users }: Tables): string {
  const policyFor = policyFinder(
    new Map((profiles as Profile[]).map((profile) => [profile.name, profile])),
    () => 'Only rules are printed.',
  );
  const served = users
    .map((user) => ({ qos: {}, ...user }) as User)
    .filter((user) => !whyUnserved(user) && !isWrapped(user));
  const hosts = FAMILIES.flatMap((family) =>
    served.filter((user) => user[family]).map((user) => hostElement(user, family)),
  );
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
  return tablesFor({ sets, settings: { ...DEFAULTS, ...settings } }) + additions.join('');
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
