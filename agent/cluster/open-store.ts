import type { StoreOptions } from '../../datastore/etcd/settings.js';
import type { EtcdOptions } from '../../datastore/etcd/etcd-store.js';
import type { Log } from '../../datastore/log.js';
import { SetupError } from '../../datastore/setup-error.js';
import type { SharedStore } from '../../datastore/store/shared-store.js';
import type { TlsConfiguration } from '../tls/tls-settings.js';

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

/** With `--share-credentials`, brings the state directory up to date before anything reads it. */
export async function fetchCredentials(options: StoreOptions & TlsConfiguration, log: Log) {
  if (!options.shareCredentials) return undefined;
  const { SharedCredentials } = await import('./credentials/shared-credentials.js');
  const credentials = new SharedCredentials(options, log);
  await credentials.exchange();
  return credentials;
}
