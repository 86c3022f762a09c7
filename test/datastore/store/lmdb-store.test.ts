import { readFileSync, writeFileSync } from 'node:fs';
import { constants } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { diskFaultOf } from '../../../datastore/store/disk-fault.js';
import { openLmdbStore } from '../../../datastore/store/lmdb-store.js';
import type { RecordWrite } from '../../../datastore/store/store.js';
import { scratchFolder } from '../../support/scratch.js';
import { storeContract } from './store-contract.js';

storeContract(() => {
  const folder = scratchFolder();
  return () => openLmdbStore(folder);
});

async function storeWith(writes: RecordWrite[]) {
  const folder = scratchFolder();
  const store = await openLmdbStore(folder);
  await store.write(writes);
  await store.close();
  return folder;
}

it('has one writer at a time', async () => {
  const folder = scratchFolder();
  const store = await openLmdbStore(folder);
  await expect(openLmdbStore(folder)).rejects.toThrow(`process ${process.pid}) is using ${folder}`);
  await store.close();
  await (await openLmdbStore(folder)).close();
});

it('refuses a format that it does not know', async () => {
  await expect(openLmdbStore(await storeWith([['format', '2']]))).rejects.toThrow('has format 2');
});

it('says that an empty file is empty', async () => {
  await expect(openLmdbStore(scratchFolder({ 'store.mdb': '' }))).rejects.toThrow('it is empty');
});

it("knows a failing disk by LMDB's number, whose message differs with each attempt", () => {
  const { EROFS, EIO } = constants.errno;
  expect([EROFS, EIO, -30796].map((code) => diskFaultOf({ code }))).toEqual([
    'Read-only file system',
    'Input/output error',
    undefined,
  ]);
});

describe('a damaged file is named and left as it is', () => {
  const damages: Record<string, (bytes: Buffer) => Buffer> = {
    emptied: () => Buffer.alloc(0),
    'cut short': (bytes) => bytes.subarray(0, bytes.length / 2),
    'another kind of file': () => Buffer.from('not a database\n'.repeat(1000)),
    'its head overwritten': (bytes) => bytes.fill(0, 0, 8192),
    'its pages overwritten': (bytes) => bytes.fill(0xa5, 8192),
    'a page in the middle zeroed': (bytes) => {
      const page = bytes.indexOf('value 1000;') & ~4095;
      return bytes.fill(0, page, page + 4096);
    },
    'one digit changed': (bytes) =>
      Buffer.from(bytes.toString('latin1').replaceAll('value 1000;', 'value 1001;'), 'latin1'),
  };

  it.each(Object.keys(damages))('%s', async (name) => {
    const records = Array.from({ length: 2000 }, (_, n): RecordWrite => [`a/${n}`, `value ${n};`]);
    const folder = await storeWith(records);
    const file = join(folder, 'store.mdb');
    const damaged = damages[name]!(readFileSync(file));
    writeFileSync(file, damaged);

    await expect(openLmdbStore(folder)).rejects.toThrow(`The store ${file} is damaged`);
    expect(readFileSync(file).equals(damaged)).toBe(true);
  });
});
