import type { JsonObject } from '../../../../yang/json/cursor.js';
import { formatQuantity } from '../widgets/format.js';
import { pick, total } from './pick.js';
import { type LiveColumn, type LiveTable, type LiveView, pagedList } from './table.js';

const addressesOf = (entry: JsonObject) =>
  ['ipv4/address', 'ipv6/address', 'ipv6/delegated-prefix']
    .map((path) => pick(entry, path))
    .filter(Boolean)
    .join(', ');

/** `at` leads from an entry to what its user plane reports. */
function subscribers(list: string, at: string, place: LiveColumn[]): Omit<LiveTable, 'title'> {
  const counters = [`${at}statistics/ingress-bytes`, `${at}statistics/egress-bytes`] as const;
  const volume = (path: string) => (entry: JsonObject) => {
    const bytes = total(entry, path);
    return bytes === undefined ? '' : formatQuantity(Number(bytes), 'B');
  };
  const stateOf = (entry: JsonObject) =>
    pick(entry, `${at}status`) || pick(entry, 'placement/sync');
  return {
    ...pagedList(list, ['id']),
    columns: [
      ['Subscriber', 'id'],
      ['State', stateOf],
      ...place,
      ['Interface', 'interface'],
      ['MAC address', 'mac-address'],
      ['Addresses', addressesOf],
      ['In', volume(counters[0])],
      ['Out', volume(counters[1])],
      ['Reason', (entry) => pick(entry, `${at}reason`) || pick(entry, 'placement/reason')],
    ],
    watched: stateOf,
    meter: ({ name, path }) => ({ name: `subscriber ${name}`, path, counters }),
  };
}

export const bngView: LiveView = {
  title: 'BNG subscribers',
  source: 'BNG',
  module: 'yangway-bng-user-plane',
  adapters: ['bng-user-plane', 'bng-control-plane'],
  tables: () => [
    {
      title: 'On this user plane',
      ...subscribers('/yangway-bng-user-plane:user-plane/user', '', []),
    },
    {
      title: 'Of this control plane',
      ...subscribers('/yangway-bng-control-plane:control-plane/subscriber', 'forwarding/', [
        ['User plane', 'placement/user-plane'],
      ]),
    },
  ],
};
