import type { Command } from 'commander';
import type { StoreOptions } from '../../../datastore/etcd/settings.js';
import { withExamples } from '../arguments.js';
import { withStoreOptions } from '../store-options.js';

export function addStoreCommands(program: Command): void {
  const example = 'yangway store free --store etcd://etcd1,etcd2,etcd3 --store-user root';
  const store = program.command('store').description('look after a store in etcd');
  const free = withStoreOptions(store.command('free'))
    .description('get space back in an etcd that is full, and clear its alarm; agents may run')
    .action(async (options: StoreOptions) => (await import('./free.js')).free(options));
  withExamples(store, example);
  withExamples(free, example);
}
