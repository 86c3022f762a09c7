// The bytes of a backup, which docs/running/backup.md describes.
import { createHash } from 'node:crypto';
import { decodeParts, encodeParts } from '../../datastore/etcd/parts.js';
import { SetupError } from '../../datastore/setup-error.js';
import { FORMAT_KEY, FORMAT_VERSION } from '../../datastore/store/format.js';
import { travels } from './state-files.js';

export interface Backup {
  /** Milliseconds since 1970. */
  readonly time: number;
  /** Of the cluster's latest election, or 0. */
  readonly term: number;
  readonly records: ReadonlyMap<string, string>;
  /** Of the state directory, by name. */
  readonly files: ReadonlyMap<string, Buffer>;
}

export const MAGIC = 'yangway-backup ';
const VERSION = '1';
const LONGEST_HEADER = 128;
/** Far above any real one, and far below what etcd's keys can hold. */
const HIGHEST_TERM = 10 ** 11;

const digestOf = (body: Buffer) => createHash('sha256').update(body).digest('hex');

export function encodeBackup({ time, term, records, files }: Backup): Buffer {
  function* entries(): Generator<[string, string], void> {
    yield ['store-format', FORMAT_VERSION];
    yield ['time', String(time)];
    yield ['term', String(term)];
    for (const [name, content] of files) yield [`file/${name}`, content.toString('base64')];
    for (const [key, value] of records) yield [`record/${key}`, value];
  }
  const body = Buffer.concat([...encodeParts(entries())].filter((part) => part !== undefined));
  return Buffer.concat([
    Buffer.from(`${MAGIC}${VERSION} ${body.length} ${digestOf(body)}\n`),
    body,
  ]);
}

/** Throws a SetupError, which calls it `name`, unless the whole of it is sound. */
export function decodeBackup(bytes: Buffer, name: string): Backup {
  const refuse = (fault: string): never => {
    throw new SetupError(`${name} ${fault}. Nothing was changed.`);
  };
  const body = checkedBody(bytes, refuse);
  const facts = new Map<string, string>();
  const records = new Map<string, string>();
  const files = new Map<string, Buffer>();
  for (const [key, value] of entriesIn(body) ?? refuse('is damaged: it cannot be unpacked')) {
    const [, kind, rest = ''] = /^(record|file)\/([ -~]+)$/.exec(key) ?? [];
    if (kind === 'record' && rest !== FORMAT_KEY) records.set(rest, value);
    else if (kind === 'file' && travels(rest)) files.set(rest, Buffer.from(value, 'base64'));
    else if (['store-format', 'time', 'term'].includes(key)) facts.set(key, value);
    else refuse(`holds ${JSON.stringify(key.slice(0, 80))}, which does not belong in a backup`);
  }
  const numberOf = (fact: string, most = 10 ** 15) => {
    const text = facts.get(fact) ?? '';
    return /^\d+$/.test(text) && Number(text) <= most
      ? Number(text)
      : refuse(`is damaged: its ${fact} cannot be read`);
  };
  const format = String(numberOf('store-format'));
  if (format !== FORMAT_VERSION) refuse(newer(`holds a store of format ${format}`));
  return { time: numberOf('time'), term: numberOf('term', HIGHEST_TERM), records, files };
}

const newer = (fault: string) => `${fault}: restore it with the newer yangway that wrote it`;

function checkedBody(bytes: Buffer, refuse: (fault: string) => never): Buffer {
  const start = bytes.toString('latin1', 0, LONGEST_HEADER);
  if (start === '') refuse('is empty');
  if (!start.startsWith(MAGIC) && !MAGIC.startsWith(start)) {
    const advice = /^\W*?[{<]/.test(start) ? ': for a configuration, use "yangway import"' : '';
    refuse(`is not a file of "yangway backup"${advice}`);
  }
  const version = /^\S+ (\d+)\s/.exec(start)?.[1] ?? VERSION;
  if (version !== VERSION) refuse(newer(`is a backup of format ${version}`));
  if (!start.includes('\n') && bytes.length < LONGEST_HEADER) refuse('is cut short');
  const [header = '', length, digest] = /^\S+ \d+ (\d+) ([\da-f]{64})\n/.exec(start) ?? [];
  if (header === '') refuse('is damaged: its first line cannot be read');
  const body = bytes.subarray(header.length);
  const whole = header.length + Number(length);
  if (bytes.length < whole) refuse(`is cut short: it has ${bytes.length} of ${whole} bytes`);
  if (bytes.length > whole || digestOf(body) !== digest) {
    refuse('is damaged: its checksum does not match');
  }
  return body;
}

function entriesIn(body: Buffer): (readonly [string, string])[] | undefined {
  const isText = (entry: readonly unknown[]): entry is readonly [string, string] =>
    entry.every((each) => typeof each === 'string');
  try {
    const entries = decodeParts([body]);
    return entries.every(isText) ? entries : undefined;
  } catch {
    return undefined;
  }
}
