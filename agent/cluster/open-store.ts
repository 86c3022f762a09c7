import type { StoreOptions } from '../../datastore/etcd/settings.js';
import type { EtcdOptions } from '../../datastore/etcd/etcd-store.js';
import { SetupError } from '../../datastore/setup-error.js';
import type { SharedStore } from '../../datastore/store/shared-store.js';

/** Undefined without `--store`, and then none of etcd's code is loaded. */
export async function openSharedStore(
  options: StoreOptions,
  etcdOptions: EtcdOptions,
): Promise<SharedStore | undefined> {
  if (options.store === undefined) {
    const { storeCa, storeCert, storeKey, storeUser, storePasswordFile } = options;
    if ((storeCa ?? storeCert ?? storeKey ?? storeUser ?? storePasswordFile) === undefined) return;
    throw new SetupError('The --store-… options need --store, which says where etcd is.');
  }
  const settings = (await import('../../datastore/etcd/settings.js')).etcdSettings(options);
  return (await import('../../datastore/etcd/etcd-store.js')).openEtcdStore(settings, etcdOptions);
}
