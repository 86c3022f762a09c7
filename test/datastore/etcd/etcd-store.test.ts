import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { Etcd3 } from 'etcd3';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { openEtcdStore } from '../../../datastore/etcd/etcd-store.js';
import { etcdSettings, type StoreOptions } from '../../../datastore/etcd/settings.js';
import type { SharedStore } from '../../../datastore/store/shared-store.js';
import type { RecordWrite } from '../../../datastore/store/store.js';
import { restoreKeys } from '../../promises/stores/etcd-keys.js';
import { ETCD, type EtcdCluster, startEtcd } from '../../rig/etcd.js';
import { Rig } from '../../rig/rig.js';
import { waitFor } from '../../rig/wait.js';
import { makeCertificate } from '../../support/certificates.js';
import { NO_LOG } from '../../support/datastores.js';
import { describeNeeding } from '../../support/describe-needing.js';
import { scratchFile } from '../../support/scratch.js';
import { contentOf, storeContract } from '../store/store-contract.js';
import { Relay } from './relay.js';

const rig = new Rig();
afterAll(() => rig.close());

async function open(options: string | StoreOptions, leaseSeconds?: number, patienceMs?: number) {
  const settings = etcdSettings(typeof options === 'string' ? { store: options } : options);
  const store = await openEtcdStore(settings, { log: NO_LOG, leaseSeconds, patienceMs });
  onTestFinished(() => store.close());
  return store;
}

async function lead(options: string | StoreOptions, leaseSeconds = 600) {
  const store = await open(options, leaseSeconds);
  const leadership = await waitFor('the election', async () => {
    await store.catchUp(() => {});
    return store.campaign({ name: 'test' });
  });
  return Object.assign(store, { leadership });
}

async function newsOf(store: SharedStore) {
  const news: (readonly RecordWrite[])[] = [];
  await store.catchUp((writes) => news.push(writes));
  return news;
}

/** Text that gzip cannot make shorter than `bytes`. */
const noise = (bytes: number) => randomBytes(bytes).toString('base64');

describeNeeding([ETCD], 'the store in etcd', () => {
  let etcd: EtcdCluster;
  let raw: Etcd3;
  let count = 0;
  const newPrefix = () => `/test/${++count}`;
  const keysBelow = (prefix: string) => raw.getAll().prefix(prefix).keys();

  beforeAll(async () => {
    etcd = await startEtcd(rig, { members: 1 });
    const grpcOptions = { 'grpc.max_receive_message_length': -1 };
    raw = new Etcd3({ hosts: etcd.members[0]!.endpoint, grpcOptions });
    rig.defer(() => raw.close());
  });

  storeContract(() => {
    const url = etcd.url + newPrefix();
    return () => lead(url);
  });

  it('has one leader, and hands its writes to the others one by one', async () => {
    const url = etcd.url + newPrefix();
    const standby = await open(url, 600);
    const leader = await lead(url);
    expect(await standby.campaign({ name: 'late' })).toBeUndefined();
    const large = noise(2_000_000);
    await leader.write([['a', '1']]);
    await leader.write([
      ['a', undefined],
      ['b', large],
    ]);
    expect(await newsOf(standby)).toEqual([
      [['a', '1']],
      [
        ['a', undefined],
        ['b', large],
      ],
    ]);
    await expect(standby.write([['a', '2']])).rejects.toThrow('The leader is "test"');

    await leader.write([['c', 'unseen']]);
    await leader.resign();
    expect(await standby.campaign({ name: 'behind' })).toBeUndefined();
    await newsOf(standby);
    expect(await standby.campaign({ name: 'next' })).toMatchObject({ term: 2 });
  });

  it('takes nothing from a deposed leader that does not know it yet', async () => {
    const prefix = newPrefix();
    const relay = await Relay.to(etcd.members[0]!.endpoint);
    const old = await lead(relay.url + prefix);
    relay.losing = 'requests';
    await raw.delete().key(`${prefix}/leader`);
    const next = await lead(etcd.url + prefix);
    expect(old.leadership.ended.aborted).toBe(false);
    const refusal = expect(old.write([['a', 'old']])).rejects.toThrow('has changed nothing');
    relay.reset();
    await refusal;
    await expect(old.checkCurrent!()).rejects.toThrow('standby');
    expect(old.leadership.ended.aborted).toBe(true);
    await next.write([['b', 'new']]);
    expect(await contentOf(await open(etcd.url + prefix))).toEqual({ b: 'new' });
  });

  it.each([false, true])(
    'learns that a write whose reply was lost was made (deposed: %s)',
    async (deposed) => {
      const prefix = newPrefix();
      const relay = await Relay.to(etcd.members[0]!.endpoint);
      const store = await lead(relay.url + prefix);
      await store.write([['a', '1']]);
      relay.losing = 'replies';
      const writing = store.write([['a', '2']]);
      await expect.poll(() => raw.get(`${prefix}/head`).string()).toBe('2');
      if (deposed) await raw.delete().key(`${prefix}/leader`);
      relay.reset();
      await writing;
      expect(await store.get('a')).toBe('2');
      expect(await keysBelow(`${prefix}/log/`)).toHaveLength(2);
    },
  );

  it('says so when it cannot learn the outcome, and then learns it as a standby', async () => {
    const prefix = newPrefix();
    const relay = await Relay.to(etcd.members[0]!.endpoint);
    const store = await lead(relay.url + prefix, 3);
    relay.losing = 'replies';
    await expect(store.write([['a', '1']])).rejects.toThrow(
      'did not tell whether the change was stored',
    );
    expect(store.leadership.ended.aborted).toBe(true);
    relay.reset();
    await store.resign();
    expect(await waitFor('the log', () => newsOf(store))).toEqual([[['a', '1']]]);
  });

  it('shows nothing of a large write that was cut short, and clears it away', async () => {
    const prefix = newPrefix();
    const store = await lead(etcd.url + prefix);
    const writing = store.write(Array.from({ length: 400 }, (_, at) => [`k${at}`, noise(100_000)]));
    const refusal = expect(writing).rejects.toThrow('has changed nothing');
    await waitFor('a part', async () => (await keysBelow(`${prefix}/log/`)).length > 0, {
      intervalMs: 1,
    });
    await raw.delete().key(`${prefix}/leader`);
    await refusal;
    expect(await contentOf(await lead(etcd.url + prefix))).toEqual({});
    expect(await keysBelow(`${prefix}/log/`)).toEqual([]);
  });

  it('keeps its lease while the main thread is busy for longer than it lasts', async () => {
    const store = await lead(etcd.url + newPrefix(), 3);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 4500);
    await store.write([['a', '1']]);
    expect(store.leadership.ended.aborted).toBe(false);
  });

  it('discards old writes and revisions, and a standby that missed them gets the difference', async () => {
    const prefix = newPrefix();
    const store = await lead(etcd.url + prefix);
    await store.write([
      ['same', 'x'],
      ['gone', 'x'],
    ]);
    const standby = await open(etcd.url + prefix);
    const { revision } = (await raw.get('any').exec()).header;
    await store.write([['gone', undefined]]);
    for (let round = 0; round < 60; round++) await store.write([['big', noise(200_000)]]);
    await store.resign();

    const values = Object.values(await raw.getAll().prefix(`${prefix}/`).buffers());
    expect(values.reduce((sum, { length }) => sum + length, 0)).toBeLessThan(4_000_000);
    await expect(raw.get('any').revision(revision).exec()).rejects.toThrow('compacted');
    expect(await newsOf(standby)).toEqual([
      [
        ['gone', undefined],
        ['big', await store.get('big')],
      ],
    ]);
  });

  it('loads the same records from a snapshot that was taken during writes', async () => {
    const url = etcd.url + newPrefix();
    const store = await lead(url);
    await store.write(Array.from({ length: 3000 }, (_, at) => [`k${at}`, noise(1000)]));
    for (let at = 0; at < 30; at++) {
      await store.write([
        [`k${at * 100}`, undefined],
        [`k${2999 - at * 100}`, `${at}`],
        [`new${at}`, ''],
      ]);
    }
    await store.resign();
    expect(await keysBelow(`/test/${count}/snapshot/`)).not.toEqual([]);
    expect(await contentOf(await open(url))).toEqual(await contentOf(store));
  });

  describe('format 1', () => {
    const file = new URL('fixtures/format-1.json', import.meta.url);
    const restore = async () => {
      const prefix = newPrefix();
      const { keys, records } = JSON.parse(readFileSync(file, 'utf8'));
      await restoreKeys(raw, prefix, keys);
      return { prefix, records };
    };

    it('is read, without its unfinished write, and written on', async () => {
      const { prefix, records } = await restore();
      const store = await lead(etcd.url + prefix);
      expect(store.leadership.term).toBe(8);
      await store.write([['more', 'x']]);
      expect(await contentOf(await open(etcd.url + prefix))).toEqual({ ...records, more: 'x' });
    });

    it.each([
      ['format', '2', 'has format 2, and this yangway reads format 1'],
      ['log/000000000003/000000000000', 'junk', 'is damaged: a value cannot be read'],
      ['head', '9', 'is damaged: a part of its log is missing'],
      ['base', '1', 'is damaged: its snapshot is missing'],
    ])('is refused with %s set to %s', async (key, value, message) => {
      const { prefix } = await restore();
      await raw.put(`${prefix}/${key}`).value(value);
      await expect(open(etcd.url + prefix, 600)).rejects.toThrow(message);
    });
  });

  it('makes no store for a reader', async () => {
    await expect(open(`${etcd.url}/none`)).rejects.toThrow('There is no store at');
    expect(await keysBelow('/none')).toEqual([]);
  });

  it('tells the truth about each write as etcd runs out of space', async () => {
    const { url } = await startEtcd(rig, {
      members: 1,
      args: ['--quota-backend-bytes', '1000000'],
    });
    const store = await lead(url);
    let failure: unknown;
    for (let at = 0; at < 500 && !failure; at++) {
      await store.write([[`k${at}`, noise(50_000)]]).catch((error) => (failure = error));
    }
    expect(String(failure)).toContain('database space exceeded');
    expect(await contentOf(await open(url, 600))).toEqual(await contentOf(store));
  });

  it('uses TLS, a client certificate and a password', async () => {
    const issuer = await makeCertificate('authority', { ca: true });
    const own = await makeCertificate('nobody', { issuer, altNames: ['ip:127.0.0.1'] });
    const [storeCa, storeCert, storeKey] = [issuer.cert, own.cert, own.key].map((pem) =>
      scratchFile('file.pem', pem),
    );
    const { url, members } = await startEtcd(rig, {
      members: 1,
      tls: true,
      args: [
        '--cert-file',
        storeCert!,
        '--key-file',
        storeKey!,
        '--trusted-ca-file',
        storeCa!,
        '--bcrypt-cost',
        '4',
      ],
    });
    const [rootCertificate, certChain, privateKey] = [issuer.cert, own.cert, own.key].map((pem) =>
      Buffer.from(pem),
    );
    const admin = new Etcd3({
      hosts: members[0]!.endpoint,
      credentials: { rootCertificate: rootCertificate!, certChain, privateKey },
    });
    onTestFinished(() => admin.close());
    await (
      await admin.role('agents').create()
    ).grant({ permission: 'Readwrite', range: admin.range({ prefix: '/yangway/' }) });
    await (await admin.user('agent').create('s3cret')).addRole('agents');
    await (await admin.user('root').create('other')).addRole('root');
    await admin.auth.authEnable();

    const options = {
      store: url,
      storeCa,
      storeCert,
      storeKey,
      storeUser: 'agent',
      storePasswordFile: scratchFile('password', 's3cret\n'),
    };
    await (await lead(options)).write([['a', '1']]);
    expect(await contentOf(await open(options))).toEqual({ a: '1' });
    const refusal = (changes: StoreOptions) =>
      expect(open({ ...options, ...changes }, undefined, 0)).rejects;
    await refusal({ storePasswordFile: scratchFile('password', 'wrong') }).toThrow(
      'authentication failed',
    );
    await refusal({ store: `${url}/other` }).toThrow('permission denied');
    await refusal({ storeCa: undefined }).toThrow('certificate');
    await refusal({ storeCert: undefined, storeKey: undefined }).toThrow('cannot be used');
  });
});
