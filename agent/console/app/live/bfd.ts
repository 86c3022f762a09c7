import type { JsonObject } from '../../../../yang/json/cursor.js';
import { readRequest } from '../restconf/requests.js';
import { formatNumber, formatTime } from '../../../views/format.js';
import { pick, total } from './pick.js';
import { keysIn, type LiveColumn, type LiveView, pagedList } from './table.js';

const PROTOCOLS = '/ietf-routing:routing/control-plane-protocols/control-plane-protocol';

/** `at` leads from an entry to its session: a multihop group has them in a list. */
function sessionColumns(at: string): LiveColumn[] {
  const running = (entry: JsonObject, leaf: string) => pick(entry, `${at}session-running/${leaf}`);
  const statistics = `${at}session-statistics`;
  const milliseconds = (leaf: string) => (entry: JsonObject) =>
    running(entry, leaf).replace(/\d+/g, (micro) => `${formatNumber(Number(micro) / 1000)} ms`);
  const lastChange = (entry: JsonObject) => {
    const leaf = running(entry, 'local-state') === 'up' ? 'last-up-time' : 'last-down-time';
    return pick(entry, `${statistics}/${leaf}`).replace(/[^, ]+/g, (time) => formatTime(time));
  };
  const count = (leaf: string) => (entry: JsonObject) => {
    const sum = total(entry, `${statistics}/${leaf}`);
    return sum === undefined ? '' : formatNumber(sum);
  };
  return [
    ['State', (entry) => running(entry, 'local-state')],
    ['Since', lastChange],
    ['Diagnostic', (entry) => running(entry, 'local-diagnostic').replace(/^none$/, '')],
    ['Sends every', milliseconds('negotiated-tx-interval')],
    ['Detects in', milliseconds('detection-time')],
    ['Packets in', count('receive-packet-count')],
    ['Packets out', count('send-packet-count')],
    ['Downs', count('down-count')],
  ];
}

export const bfdView: LiveView = {
  title: 'BFD sessions',
  source: 'BFD',
  module: 'ietf-bfd-ip-sh',
  adapters: ['bfd'],
  async tables(client, signal) {
    const request = readRequest('both', PROTOCOLS, { depth: 1 });
    const protocols = (await client.read<JsonObject[]>(request, signal)) ?? [];
    const instances = protocols.filter(({ type }) => type === 'ietf-bfd-types:bfdv1');
    return instances.flatMap((instance) => {
      const bfd = `${PROTOCOLS}=${keysIn(instance, ['type', 'name'])}/ietf-bfd:bfd`;
      const suffix = instances.length > 1 ? ` of ${pick(instance, 'name')}` : '';
      const groups = `${bfd}/ietf-bfd-ip-mh:ip-mh/session-groups/session-group`;
      return [
        {
          title: `Single-hop sessions${suffix}`,
          ...pagedList(`${bfd}/ietf-bfd-ip-sh:ip-sh/sessions/session`, ['interface', 'dest-addr']),
          columns: [['Peer', 'dest-addr'], ['Interface', 'interface'], ...sessionColumns('')],
        },
        {
          title: `Multihop sessions${suffix}`,
          ...pagedList(groups, ['source-addr', 'dest-addr']),
          columns: [['Peer', 'dest-addr'], ['From', 'source-addr'], ...sessionColumns('sessions/')],
        },
      ];
    });
  },
};
