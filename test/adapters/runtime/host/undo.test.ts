import { expect, it, onTestFinished } from 'vitest';
import { defineAdapter } from '../../../../adapters/index.js';
import { AdapterHost } from '../../../../adapters/runtime/host/adapter-host.js';
import { NO_LOG } from '../../../support/datastores.js';
import { ADMIN, agentSchemaOf, faultOf, openTestServices } from '../../../support/services.js';

const MODULE =
  'module pump { namespace "urn:example:pump"; prefix p; container pump { leaf speed { type uint8; } } }';

async function pump() {
  const services = await openTestServices(await agentSchemaOf(MODULE));
  const world = {
    isFull: false,
    refuses: false,
    onDisk: undefined as unknown,
    speed: undefined as unknown,
  };
  const adapter = defineAdapter({
    name: 'pump',
    config: ['/pump:pump'],
    start: ({ memo }) => ({
      check() {
        if (world.refuses) throw new Error('not now');
      },
      apply({ after }) {
        const speed = after.get('/pump:pump')?.speed;
        memo.write({ speed });
        world.speed = speed;
      },
    }),
  });
  const memoOf = () => ({
    read: () => world.onDisk,
    write(value: unknown) {
      if (world.isFull) throw new Error('no space left on device');
      world.onDisk = value;
    },
  });
  const host = new AdapterHost({ ...services, logOf: () => NO_LOG, memoOf });
  await host.start([{ adapter, required: true }]);
  onTestFinished(() => host.stop());
  await services.merge({ 'pump:pump': { speed: 1 } });
  return { ...services, world };
}

it('refuses a new change whose memo cannot be written', async () => {
  const { merge, world } = await pump();
  world.isFull = true;
  const { message } = await faultOf(merge({ 'pump:pump': { speed: 2 } }));
  expect(message).toContain('Its memo cannot be written: no space left on device');
  expect(world.speed).toBe(1);
});

it('rolls back past a check and a full disk, and writes the memo later', async () => {
  const { datastores, tree, world } = await pump();
  const content = tree({ 'pump:pump': { speed: 2 } });
  await datastores.edit(ADMIN, 'candidate', [{ operation: 'merge', path: [], content }]);
  await datastores.commit(ADMIN, { confirmed: true });
  world.isFull = world.refuses = true;
  await datastores.cancelCommit(ADMIN);
  expect(world).toMatchObject({ speed: 1, onDisk: { speed: 2 } });
  world.isFull = false;
  await expect.poll(() => world.onDisk).toEqual({ speed: 1 });
});
