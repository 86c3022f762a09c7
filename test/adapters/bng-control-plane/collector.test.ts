import { expect, it } from 'vitest';
import { Collector } from '../../../adapters/bng-control-plane/collector.js';
import { textsOf } from '../../support/netconf-client.js';

const IDS = Array.from({ length: 1000 }, (_, n) => `${1000 + n}`);

function setUp() {
  const queries: string[] = [];
  const collector = new Collector(
    async (subtree) => {
      const [id] = textsOf(subtree, 'id');
      queries.push(id ?? 'all');
      const statistics = `<statistics><type>ipv4</type><ingress-bytes>${queries.length}</ingress-bytes></statistics>`;
      const users = (id ? [id] : IDS).map((each) => `<user><id>${each}</id>${statistics}</user>`);
      return `<user-plane>${users.join('')}</user-plane>`;
    },
    () => IDS.length,
  );
  return { queries, collector };
}

it('asks anew each time that one subscriber is read', async () => {
  const { collector } = setUp();
  for (let count = 1; count < 100; count++) {
    const statistics = [{ type: 'ipv4', 'ingress-bytes': `${count}` }];
    expect(await collector.forwarding('1000')).toEqual({ statistics });
  }
});

it('asks once for the rest of a long scan, and anew for the next', async () => {
  const { collector, queries } = setUp();
  for (const id of [...IDS, '1000'])
    expect((await collector.forwarding(id)).statistics).toHaveLength(1);
  expect(queries).toEqual([...IDS.slice(0, 50), 'all', '1000']);
});
