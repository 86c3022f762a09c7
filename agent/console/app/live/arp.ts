import { pick } from './pick.js';
import { type LiveView, pagedList } from './table.js';

export const arpView: LiveView = {
  title: 'ARP table',
  source: 'ARP',
  module: 'ietf-arp',
  adapters: ['arp'],
  tables: () => [
    {
      title: 'Neighbours',
      ...pagedList('/ietf-arp:arp/arp-tables/arp-table', ['vrf-name', 'ip-address']),
      columns: [
        ['Address', 'ip-address'],
        ['MAC address', 'mac-address'],
        ['Interface', 'if-name'],
        ['VRF', 'vrf-name'],
        ['Expires in', (entry) => pick(entry, 'expire-time').replace(/.+/, '$& min')],
      ],
      watched: (entry) => pick(entry, 'mac-address'),
    },
  ],
};
