import type { JsonObject } from '../../../../yang/json/cursor.js';
import type { Client } from '../restconf/client.js';
import { readRequest } from '../restconf/requests.js';
import { formatQuantity } from '../../../views/format.js';
import { pageQuery } from '../widgets/pager.js';
import { pick, total } from './pick.js';
import { keysIn, type LiveColumn, type LiveTable, type LiveView, pagedList } from './table.js';

const addressesOf = (entry: JsonObject) =>
  ['ipv4/address', 'ipv6/address', 'ipv6/delegated-prefix']
    .map((path) => pick(entry, path))
    .filter(Boolean)
    .join(', ');

const LONG_LIST = 1000;

/**
 * For a page with state, an adapter has to report on the whole list. So a long one is paged in the
 * configuration, which has every subscriber, and each entry's state is asked for by its key.
 */
const readerOf = (list: string) => async (client: Client, offset: number, signal: AbortSignal) => {
  const read = async (...target: Parameters<typeof readRequest>) =>
    (await client.read<JsonObject[]>(readRequest(...target), signal)) ?? [];
  const beyond = await read('config', list, { fields: 'id', offset: LONG_LIST, limit: 1 });
  if (beyond.length === 0) return read('both', list, pageQuery(offset));
  const page = await read('config', list, { fields: 'id', ...pageQuery(offset) });
  const entries = page.map((entry) => read('both', `${list}=${keysIn(entry, ['id'])}`));
  return (await Promise.all(entries)).flat();
};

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
    read: readerOf(list),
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
