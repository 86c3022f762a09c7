import { createHash } from 'node:crypto';
import { gunzipSync, gzipSync } from 'node:zlib';
import { expect } from 'vitest';
import { decodeBackup, encodeBackup } from '../../agent/backup/format.js';
import { SetupError } from '../../datastore/setup-error.js';
import { fuzz } from './harness.js';
import { mutateBytes, mutateText } from './mutations.js';

const BACKUP = {
  time: 1_700_000_000_000,
  term: 7,
  records: new Map([['running/shop:motto', '"é"']]),
  files: new Map(['users.json', 'migration-0a.js'].map((name) => [name, Buffer.from('{}')])),
};
const SOUND = encodeBackup(BACKUP);

fuzz('a damaged backup', {
  samples: [SOUND],
  mutate: (bytes, random, samples) =>
    random.chance(0.1) ? SOUND : mutateBytes(bytes, random, samples),
  parse(bytes) {
    expect(decodeBackup(bytes, 'It')).toEqual(BACKUP);
    return true;
  },
  refusal: SetupError,
});

fuzz('a backup with a right checksum and a wrong content', {
  samples: [gunzipSync(SOUND.subarray(SOUND.indexOf('\n') + 1)).toString()],
  mutate: mutateText('../', 'null', '[]', '\\n', '\\u0000', 'store.mdb', 'format'),
  parse(text) {
    const body = gzipSync(text);
    const digest = createHash('sha256').update(body).digest('hex');
    const header = Buffer.from(`yangway-backup 1 ${body.length} ${digest}\n`);
    const { files, records, time } = decodeBackup(Buffer.concat([header, body]), 'It');
    for (const name of files.keys()) expect(name).toMatch(/^\w[\w.-]*$/);
    for (const value of records.values()) expect(value).toBeTypeOf('string');
    return new Date(time).toISOString();
  },
  refusal: SetupError,
});
