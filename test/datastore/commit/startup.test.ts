import { expect, it } from 'vitest';
import { MemoryStore, openDatastores, sessionOf } from '../../support/datastores.js';
import { mergeShop, shopOf } from '../../support/shop.js';

const [netconf, restconf] = [sessionOf(1), sessionOf(0)];

function device() {
  const store = new MemoryStore();
  const boot = (distinctStartup = true) => openDatastores({ store, distinctStartup });
  return { boot, runningAfterBoot: async () => shopOf((await boot()).snapshot('running')) };
}

it('boots from what was saved (RFC 6241 8.7)', async () => {
  const { boot, runningAfterBoot } = device();
  const datastores = await boot();
  await datastores.edit(netconf, 'running', mergeShop({ name: 'saved' }));
  await datastores.copy(netconf, 'running', 'startup');
  await datastores.edit(netconf, 'running', mergeShop({ name: 'unsaved' }));
  expect(await runningAfterBoot()).toEqual({ name: 'saved' });

  await (await boot()).deleteStartup(netconf);
  expect(await runningAfterBoot()).toBeUndefined();
});

it('saves a RESTCONF edit by itself (RFC 8040 1.4)', async () => {
  const { boot, runningAfterBoot } = device();
  await (await boot()).edit(restconf, 'running', mergeShop({ name: 'saved' }));
  expect(await runningAfterBoot()).toEqual({ name: 'saved' });
});

it('loses no commit that was made while startup was not distinct', async () => {
  const { boot, runningAfterBoot } = device();
  await (await boot()).edit(restconf, 'running', mergeShop({ name: 'old' }));
  await (await boot(false)).edit(netconf, 'running', mergeShop({ name: 'new' }));
  expect(await runningAfterBoot()).toEqual({ name: 'new' });
});
