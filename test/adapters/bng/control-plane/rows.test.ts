import { expect, it } from 'vitest';
import {
  formatEdit,
  formatRow,
  type Layout,
  LAYOUTS,
  parseRows,
} from '../../../../adapters/bng/control-plane/rows.js';
import { loadSchema } from '../../../../yang/files/load-schema.js';
import type { BranchSchema } from '../../../../yang/schema/schema.js';
import { nodeAt } from '../../../support/schema.js';

function layoutOf({ dataChildren }: BranchSchema): Layout {
  const members = dataChildren
    .filter((node) => node.config)
    .map((node) => {
      if (node.kind === 'list') return [node.name, [layoutOf(node)]];
      if (node.kind === 'container') return [node.name, layoutOf(node)];
      return [
        node.name,
        node.kind === 'leaf' && node.default !== undefined ? `${node.default}` : null,
      ];
    });
  return Object.fromEntries(members);
}

it("has exactly the nodes and defaults of the user plane's module", () => {
  const schema = loadSchema({ modules: ['yangway-bng-user-plane'] });
  for (const [table, layout] of Object.entries(LAYOUTS)) {
    const list = nodeAt(schema, `/yangway-bng-user-plane:user-plane/${table}`) as BranchSchema;
    expect(layout).toEqual(layoutOf(list));
  }
});

it('reads the same row whatever order, layout and defaults a user plane writes', async () => {
  const { user, 'qos-profile': profiles } = await parseRows(`<user-plane xmlns="urn:x">
    <user> <id>a&lt;b</id> <qos/> <ipv4><vrf>default</vrf><address>10.0.0.2</address></ipv4>
      <access-type>ipoe</access-type> <constructor>x</constructor> <interface>p</interface> </user>
    <qos-profile><name>p</name><class><name>y</name></class><class><name>x</name></class></qos-profile>
  </user-plane>`);
  expect([...user]).toEqual([
    ['a<b', '<id>a&lt;b</id><interface>p</interface><ipv4><address>10.0.0.2</address></ipv4>'],
  ]);
  const configured = { name: 'p', class: [{ name: 'x' }, { name: 'y' }] };
  expect(profiles.get('p')).toBe(formatRow('qos-profile', configured));
});

it('replaces an entry, unless the user plane is known to lack it', () => {
  const edit = { table: 'user', key: 'a&b', row: formatRow('user', { id: 'a&b' }) } as const;
  expect([edit, { ...edit, isNew: true }, { ...edit, row: undefined }].map(formatEdit)).toEqual([
    '<user nc:operation="replace"><id>a&amp;b</id></user>',
    '<user><id>a&amp;b</id></user>',
    '<user nc:operation="remove"><id>a&amp;b</id></user>',
  ]);
});
