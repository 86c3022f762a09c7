// Whatever is committed, the updates and deletes of a stream rebuild what Get returns.
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { branchToObject } from '../../../yang/json/objects.js';
import { startAgent, type TestAgent } from '../../support/agent.js';
import { describeNeeding } from '../../support/describe-needing.js';
import {
  ENCODING,
  GnmiClient,
  NEEDS_GRPC,
  path,
  textOfPath,
  TRIGGER,
  update,
  updatesOf,
} from '../../support/gnmi-client.js';
import { RandomData } from '../../support/random-data.js';
import { Random } from '../../support/random.js';
import { schema, ZOO_FILES } from '../../support/zoo.js';

const PATHS = [
  '/zoo',
  '/zoo/animal/age',
  '/zoo/rule[prefix=10.0.0.0/8]',
  '/zoo/.../name',
  '/zoo/*/owner',
  '/zoo/route',
];
const ROUNDS = 20;

describeNeeding(NEEDS_GRPC, 'a gNMI stream', () => {
  let agent: TestAgent;
  let client: GnmiClient;
  beforeAll(async () => {
    agent = await startAgent({ yang: ZOO_FILES, args: ['--gnmi-port', '0'] });
    client = new GnmiClient(agent);
  });
  afterAll(() => (client?.close(), agent?.stop()));

  const got = (text: string) =>
    client.get(text, { encoding: ENCODING.PROTO }).catch((error: Error) => {
      if (error.message.startsWith('NOT_FOUND')) return {};
      throw error;
    });

  async function mirror(text: string) {
    const subscription = [{ path: path(text), mode: TRIGGER.ON_CHANGE }];
    const stream = await client.subscribe({ subscription, encoding: ENCODING.PROTO });
    onTestFinished(stream.cancel);
    const leaves = updatesOf(...(await stream.untilSync()));
    const apply = ({ update: notification }: ReturnType<typeof JSON.parse>) => {
      for (const deleted of notification.delete ?? []) {
        const gone = `${textOfPath(deleted)}/`;
        for (const leaf in leaves)
          if (`${leaf}/`.startsWith(gone)) Reflect.deleteProperty(leaves, leaf);
      }
      Object.assign(leaves, updatesOf(notification));
    };
    const follow = (): Promise<unknown> => stream.next().then(apply).then(follow);
    follow().catch(() => {});
    return leaves;
  }

  it.each([1, 2])('rebuilds what Get returns, with the seed %i', async (seed) => {
    const random = new Random(seed);
    const data = new RandomData(schema, random, {
      strings: ['a', '', 'é "x"', '10.0.0.0/8', '02:00:00:00:00:01'],
    });
    const mirrors = await Promise.all(PATHS.map(mirror));
    const seen = new Set<string>();
    for (let round = 0; round < ROUNDS; round++) {
      const tree = branchToObject(data.validTree());
      await client.set({
        replace: [update('/', tree, random.pick(['json_val', 'json_ietf_val']))],
      });
      if (random.chance(0.3))
        await client.set({
          delete: [
            path(
              random.pick(['/zoo/rule[prefix=10.0.0.0/8]', '/zoo/tag', '/zoo/animal/age', '/zoo']),
            ),
          ],
        });
      if (random.chance(0.3)) continue;
      for (const [index, text] of PATHS.entries()) {
        const expected = await got(text);
        if (Object.keys(expected).length > 0) seen.add(text);
        await expect.poll(() => mirrors[index], { interval: 2 }).toEqual(expected);
      }
    }
    expect(seen).toEqual(new Set(PATHS));
  });
});
