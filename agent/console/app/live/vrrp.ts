import type { JsonObject, JsonValue } from '../../../../yang/json/cursor.js';
import { localName } from '../../../../yang/types/explain.js';
import { readRequest } from '../restconf/requests.js';
import { pageOf } from '../widgets/pager.js';
import { pick, pickAll } from './pick.js';
import { keysIn, type LiveRow, type LiveTable, type LiveView } from './table.js';

const INTERFACES = '/ietf-interfaces:interfaces';
const stateOf = (entry: JsonObject) => localName(pick(entry, 'state'));

/** The groups are spread over the interfaces, so they are read together and paged here. */
function tableFor(family: 'ipv4' | 'ipv6'): LiveTable {
  const groups = `ietf-ip:${family}/ietf-vrrp:vrrp/vrrp-instance`;
  const rowsOf = (link: JsonValue) =>
    (pickAll(link, groups) as JsonObject[]).map((group): LiveRow => ({
      path: `${INTERFACES}/interface=${keysIn(link, ['name'])}/${groups}=${pick(group, 'vrid')}`,
      name: `${family} group ${pick(group, 'vrid')} on ${pick(link, 'name')}`,
      entry: { ...group, interface: pick(link, 'name') },
    }));
  return {
    title: family === 'ipv4' ? 'IPv4 groups' : 'IPv6 groups',
    request: () => readRequest('both', INTERFACES, { fields: `interface/${groups}` }),
    pageFrom: (reply, offset) => pageOf(pickAll(reply, 'interface').flatMap(rowsOf).slice(offset)),
    columns: [
      ['Group', 'vrid'],
      ['Interface', 'interface'],
      ['State', stateOf],
      ['Addresses', `virtual-${family}-addresses/virtual-${family}-address/${family}-address`],
      ['Priority', 'yangway-vrrp:effective-priority'],
      ['Master', 'yangway-vrrp:master-address'],
      ['Last event', (entry) => localName(pick(entry, 'last-event')).replace('vrrp-event-', '')],
      ['Times master', 'statistics/master-transitions'],
      ['Fault', 'yangway-vrrp:fault'],
    ],
    watched: stateOf,
  };
}

export const vrrpView: LiveView = {
  title: 'VRRP groups',
  source: 'VRRP',
  module: 'ietf-vrrp',
  adapters: ['vrrp'],
  tables: () => [tableFor('ipv4'), tableFor('ipv6')],
};
