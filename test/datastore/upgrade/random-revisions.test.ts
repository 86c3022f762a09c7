import { expect, it } from 'vitest';
import type { Datastores } from '../../../datastore/datastores.js';
import type { Branch } from '../../../yang/data/tree.js';
import { branchToObject } from '../../../yang/json/objects.js';
import { MemoryStore, openDatastores } from '../../support/datastores.js';
import { Random } from '../../support/random.js';
import { schemaOf } from '../../support/schema.js';
import { type Data, EvolvingModule } from './evolving-module.js';
import { alice, configurationAfter, migrationOf, type Opening, put, standby } from './opening.js';

const SEEDS = Number(process.env.UPGRADE_SEEDS ?? 60);

interface Version {
  readonly data: Data;
  readonly revision: number;
}

it.each(Array.from({ length: SEEDS }, (_, seed) => seed))(
  'brings each datum where it belongs, or refuses with its path (seed %i)',
  async (seed) => {
    const random = new Random(seed);
    const module = new EvolvingModule(random);
    const store = new MemoryStore();
    const [isShared, distinctStartup] = [random.chance(0.4), random.chance(0.3)];
    const open = async (opening: Opening) =>
      isShared ? (await standby(opening)).takeOver() : openDatastores(opening);
    const expectToHold = (root: Branch, { data, revision }: Version) =>
      expect(module.comparable(branchToObject(root), revision)).toEqual(
        module.comparable(module.json(data), revision),
      );

    const versions = new Map<number, Version>();
    let schema = schemaOf(module.text);
    let datastores: Datastores = await open({ store, schema, distinctStartup });
    const commit = async (confirmed = false) => {
      const version = { data: module.data(), revision: module.revision };
      await put(datastores, schema, module.json(version.data), confirmed);
      versions.set(datastores.history.latest!.id, version);
      return version;
    };

    for (let release = 0; release < 3; release++) {
      let confirmed = await commit();
      for (let more = random.below(3); more > 0; more--) confirmed = await commit();
      if (distinctStartup) await datastores.copy(alice, 'running', 'startup');
      if (random.chance(0.3)) await commit(true);
      // Release 0.1 did not record its modules.
      if (random.chance(0.5) && release === 0) store.records.delete('modules');

      const steps = module.revise();
      schema = schemaOf(module.text);
      const start = () => {
        const migration = steps.length > 0 ? migrationOf(steps, `${release}.yaml`) : undefined;
        return open({ store, schema, distinctStartup, migration });
      };
      for (let ghost; (ghost = module.ghostsIn(confirmed.data)[0]);) {
        const before = new Map(store.records);
        await expect(start()).rejects.toThrow(new RegExp(`/m:top\\S*/${ghost.name}: `));
        expect(store.records).toEqual(before);
        steps.push(...module.drop(ghost));
      }
      datastores = await start();
      expectToHold(datastores.snapshot('running'), confirmed);
      if (distinctStartup) expectToHold(datastores.snapshot('startup'), confirmed);

      const upgraded = new Map(store.records);
      datastores = await start();
      expect(store.records).toEqual(upgraded);
      for (const [id, version] of versions) {
        const rewinding = configurationAfter(datastores, id);
        if (module.ghostsIn(version.data).length === 0) expectToHold(await rewinding, version);
        else await expect(rewinding).rejects.toThrow('cannot be undone');
      }
    }
  },
);
