import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { Connection } from '../../../datastore/etcd/connection.js';
import { Layout, put } from '../../../datastore/etcd/layout.js';
import { etcdSettings } from '../../../datastore/etcd/settings.js';
import type { LedgerPlace } from '../../../datastore/ledger/ledger.js';
import { openLedger } from '../../../datastore/ledger/open-ledger.js';
import { ETCD, startEtcd } from '../../rig/etcd.js';
import { Rig } from '../../rig/rig.js';
import { describeNeeding } from '../../support/describe-needing.js';
import { root } from '../../support/needs.js';
import { recordingLog } from '../../support/recording-log.js';
import { scratchFolder } from '../../support/scratch.js';
import { smallDisk } from '../../support/small-disk.js';

async function open(place: LedgerPlace, log = recordingLog()) {
  const ledger = await openLedger(place, 'things', log);
  onTestFinished(() => ledger.close());
  return { ledger, records: new Map(await ledger.load()) };
}

/** More than etcd takes in a transaction, and than is read as one page. */
async function keepsWhatWasWritten(place: LedgerPlace) {
  const many = Array.from({ length: 5100 }, (_, n) => [`key ${n}`, `välue ${n}`] as const);
  const { ledger } = await open(place);
  await ledger.write(many);
  await ledger.write([
    ['key 0', undefined],
    ['key 1', 'changed'],
  ]);
  await ledger.close();
  expect((await open(place)).records).toEqual(new Map([['key 1', 'changed'], ...many.slice(2)]));
}

it('keeps what was written in a file that only its owner reads', async () => {
  const stateDir = scratchFolder();
  await keepsWhatWasWritten({ stateDir });
  expect(statSync(join(stateDir, 'things.ledger')).mode & 0o777).toBe(0o600);
});

it('leaves out a damaged record, and says so', async () => {
  const [stateDir, log] = [scratchFolder(), recordingLog()];
  const { ledger } = await open({ stateDir });
  await ledger.write([
    ['a', 'the first'],
    ['b', 'the second'],
  ]);
  await ledger.close();
  const file = join(stateDir, 'things.ledger');
  writeFileSync(file, readFileSync(file, 'latin1').replaceAll('the first', 'the worst'), 'latin1');
  expect([...(await open({ stateDir }, log)).records]).toEqual([['b', 'the second']]);
  expect(log.lines).toMatchObject([{ level: 'warn', damaged: 1 }]);
});

it('does not grow with the changes to its records', async () => {
  const stateDir = scratchFolder();
  const { ledger } = await open({ stateDir });
  await ledger.write([['steady', 'value']]);
  await ledger.write(Array.from({ length: 20_000 }, (_, n) => ['busy', `${n}`] as const));
  await ledger.write([['later', 'value']]);
  expect(statSync(join(stateDir, 'things.ledger')).size).toBeLessThan(100);
  expect(Object.fromEntries((await open({ stateDir })).records)).toEqual({
    steady: 'value',
    busy: '19999',
    later: 'value',
  });
});

describeNeeding([root], 'on a full disk', () => {
  it('fails a write, and takes it when there is room again', async () => {
    const disk = await smallDisk();
    const { ledger } = await open({ stateDir: disk.outside() });
    const large = [['key', 'x'.repeat(200_000)]] as const;
    disk.fillBlocks();
    await expect(ledger.write(large)).rejects.toThrow('no space left');
    disk.free();
    await ledger.write(large);
    expect([...(await open({ stateDir: disk.outside() })).records]).toEqual(large);
  });
});

describeNeeding([ETCD], 'in etcd', () => {
  const rig = new Rig();
  let url: string;
  beforeAll(async () => void ({ url } = await startEtcd(rig, { members: 1 })));
  afterAll(() => rig.close());

  async function lead(prefix: string, term: number): Promise<LedgerPlace> {
    const etcd = { store: `${url}/${prefix}` };
    const connection = new Connection(etcdSettings(etcd));
    await connection.txn({ success: [put(new Layout(`/${prefix}/`).term, term)] });
    connection.close();
    return { etcd, term };
  }

  it('keeps what was written', async () => keepsWhatWasWritten(await lead('kept', 1)));

  it('takes nothing from a deposed leader, or from an earlier writer of the same term', async () => {
    const deposed = await open(await lead('fenced', 1));
    await deposed.ledger.write([['key', 'first']]);
    const place = await lead('fenced', 2);
    await expect(deposed.ledger.write([['key', 'late']])).rejects.toThrow(
      'another agent leads now',
    );
    const earlier = await open(place);
    await open(place);
    await expect(earlier.ledger.write([['key', 'late']])).rejects.toThrow();
    expect([...(await open(place)).records]).toEqual([['key', 'first']]);
  });
});
