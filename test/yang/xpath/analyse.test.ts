import { expect, it } from 'vitest';
import type { DataSchema } from '../../../yang/schema/schema.js';
import { analyse } from '../../../yang/xpath/analyse.js';
import { nodeAt } from '../../support/schema.js';
import { expression, schema } from './sample.js';

it.each([
  ['. > 68', 'mtu', 'mtu'],
  ['../name = "a"', 'name port', 'port'],
  ['count(../../route)', 'port route top', 'top'],
  ['../../route = ""', 'hop net port route top', 'top'],
  ['/s:top/order[. = current()/../name]', 'name order port top', 'root'],
  ['deref(../../uplink)/../level', 'level name port top uplink', 'top'],
  ['boolean(../pairs)', 'medium pairs port', 'port'],
  ['boolean(../../timers/every)', 'at daily every port timers top', 'top'],
])('%s on a leaf reads %s, up to %s', (text, names, highest) => {
  const mtu = nodeAt<DataSchema>(schema, '/sample:top/port/mtu');
  const { reads, reach } = analyse(expression(text), mtu);
  expect([...reads].map(({ name }) => name).sort()).toEqual(names.split(' '));
  expect('name' in reach ? reach.name : 'root').toBe(highest);
});
