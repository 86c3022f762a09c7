import type { Etcd3 } from 'etcd3';

/** The keys below a prefix, with the parts of the log and of snapshots in base64. */
export type EtcdKeys = Record<string, string>;

const encodingOf = (key: string) => (/^(log|snapshot)\//.test(key) ? 'base64' : 'utf8');

/** Without the keys that would go with their lease. */
export async function dumpKeys(client: Etcd3, prefix: string): Promise<EtcdKeys> {
  const { kvs } = await client.getAll().prefix(`${prefix}/`).exec();
  const lasting = kvs.filter(({ lease }) => lease === '0');
  return Object.fromEntries(
    lasting.map(({ key, value }) => {
      const name = key.toString().slice(prefix.length + 1);
      return [name, value.toString(encodingOf(name))];
    }),
  );
}

export async function restoreKeys(client: Etcd3, prefix: string, keys: EtcdKeys): Promise<void> {
  await Promise.all(
    Object.entries(keys).map(([key, value]) =>
      client
        .put(`${prefix}/${key}`)
        .value(Buffer.from(value, encodingOf(key)))
        .exec(),
    ),
  );
}
