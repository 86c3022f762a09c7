import { expect, it } from 'vitest';
import { Collector } from '../../../../adapters/bng/control-plane/collector.js';
import { textsOf } from '../../../support/netconf-client.js';

const IDS = Array.from({ length: 1000 }, (_, n) => `${900 + n}`);

function setUp(failsWhole = false) {
  const queries: string[] = [];
  const collector = new Collector(
    async (subtree) => {
      const [id] = textsOf(subtree, 'id');
      queries.push(id || 'all');
      if (!id && failsWhole) throw new Error('Too slow.');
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

async function scan(collector: Collector, ids: string[]) {
  for (const id of ids) expect((await collector.forwarding(id)).statistics).toHaveLength(1);
}

it('asks once for the rest of a long scan, and anew for the next', async () => {
  const { collector, queries } = setUp();
  await scan(collector, [...IDS, '1000']);
  expect(queries.indexOf('all')).toBe(25);
  expect(queries.length).toBeLessThan(35);
  expect(queries.at(-1)).toBe('1000');
});

it('goes on one by one if the whole table cannot be had', async () => {
  const { collector, queries } = setUp(true);
  await scan(collector, IDS.slice(0, 60));
  expect(queries).toHaveLength(61);
});
