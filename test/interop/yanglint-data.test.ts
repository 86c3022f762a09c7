// Random instances of published modules, half of them damaged: yanglint must reach our verdict, and
// print our canonical values.
import { spawnSync } from 'node:child_process';
import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import type { Encoding } from '../../yang/codec/decoding.js';
import { joinPieces } from '../../yang/codec/print.js';
import { encodeBranch } from '../../yang/document/resource.js';
import { loadSchema } from '../../yang/files/load-schema.js';
import { Model } from '../../yang/model.js';
import type { BranchSchema } from '../../yang/schema/schema.js';
import { describeNeeding } from '../support/describe-needing.js';
import { program, shared, sharedPath } from '../support/needs.js';
import { Random } from '../support/random.js';
import { FORMATTED_STRINGS, PLAIN_STRINGS, RandomData } from '../support/random-data.js';
import { scratchFolder } from '../support/scratch.js';

const ROUNDS = Number(process.env.YANGWAY_ROUNDS ?? 40);
const TYPES = ['ietf-inet-types@2013-07-15', 'ietf-yang-types@2013-07-15'];
const INTERFACES = ['ietf-interfaces@2018-02-20', 'iana-if-type@2014-05-08'];
const ACM = 'ietf-netconf-acm@2018-02-14';

/** The modules to implement, and those that they only import. */
const SETS: Record<string, [string[], string[]]> = {
  interfaces: [[...INTERFACES, 'ietf-ip@2018-02-22'], []],
  system: [['ietf-system@2014-08-06'], [ACM, 'iana-crypt-hash@2014-08-06']],
  routing: [[...INTERFACES, 'ietf-routing@2018-03-13', 'ietf-ipv4-unicast-routing@2018-03-13'], []],
  vrrp: [[...INTERFACES, 'ietf-ip@2018-02-22', 'ietf-vrrp@2018-03-13'], []],
  'key chains': [['ietf-key-chain@2017-06-15'], [ACM]],
  'access lists': [
    [...INTERFACES, 'ietf-access-control-list@2019-03-04'],
    ['ietf-packet-fields@2019-03-04', 'ietf-ethertypes@2019-03-04'],
  ],
};

const SPELLINGS = [
  ...FORMATTED_STRINGS,
  '+7',
  '007',
  '-0',
  '256',
  '-1',
  '65536',
  '1.5',
  'true',
  'yes',
  'a',
  '',
];
const NUMBERS = ['0', '1', '-1', '70', '256', '65536', '4294967296', 'true', '[null]'];

/** Changes one line of a document that has a node a line. */
function damaged(text: string, encoding: Encoding, random: Random): string {
  const lines = text.split('\n');
  const leaf = encoding === 'xml' ? /^( *<[^>]*>)[^<]*(<\/.*)$/ : /^( *"[^"]*": )[^[{].*(,)$/;
  const at = random.pick([...lines.keys()].filter((index) => leaf.test(lines[index])));
  if (at === undefined) return text;
  const spelling = random.pick(SPELLINGS);
  const value =
    encoding === 'xml' ? spelling : random.pick([`"${spelling}"`, random.pick(NUMBERS)]);
  const respelled = lines[at].replace(leaf, (_, start, end) => start + value + end);
  return lines
    .toSpliced(
      at,
      1,
      ...random.pick([[], [lines[at], lines[at]], [respelled], [respelled], [respelled]]),
    )
    .join('\n');
}

/** The system may order a list as it likes, and an empty container says nothing (RFC 7950 7.5.1). */
function comparable(object: Record<string, unknown>, parent: BranchSchema): object {
  const members = Object.entries(object).flatMap(([member, value]) => {
    const [name, module = 'module' in parent ? parent.module.name : ''] = member
      .split(':')
      .reverse();
    const node = parent.dataChild(module, name)!;
    if (node.kind === 'container') {
      const content = comparable(value as never, node);
      return node.presence || Object.keys(content).length > 0 ? [[member, content]] : [];
    }
    if (node.kind !== 'list' && node.kind !== 'leaf-list') return [[member, value]];
    const entries = (value as never[]).map((entry) =>
      node.kind === 'list' ? comparable(entry, node) : entry,
    );
    const byText = (a: unknown, b: unknown) => (JSON.stringify(a) < JSON.stringify(b) ? -1 : 1);
    return [[member, node.orderedByUser ? entries : entries.sort(byText)]];
  });
  return Object.fromEntries(members.sort(([a], [b]) => (a < b ? -1 : 1)));
}

describeNeeding([shared, program('yanglint', 'libyang2-tools')], 'data, beside yanglint', () => {
  it.each(Object.keys(SETS))('%s', (name) => {
    const folder = scratchFolder();
    const copy = (module: string) => {
      const file = join(folder, `${module}.yang`);
      copyFileSync(sharedPath('yang-corpus/ietf', `${module}.yang`), file);
      return file;
    };
    const [implemented, imported] = SETS[name];
    [...imported, ...TYPES].forEach(copy);
    const files = implemented.map(copy);
    const features = implemented.flatMap((module) => ['-F', `${module.split('@')[0]}:*`]);
    const schema = loadSchema({ files });
    const model = new Model(schema);
    const random = new Random(7951);
    const data = new RandomData(schema, random, { strings: PLAIN_STRINGS });
    const verdicts = new Set<boolean>();

    for (let round = 0; round < ROUNDS; round++) {
      const encoding = random.pick(['xml', 'json'] as const);
      const tree = random.chance(0.2) ? data.tree() : data.validTree();
      if (tree.isEmpty) continue;
      const sound = joinPieces(encodeBranch(schema, tree, { encoding, pretty: true }));
      const text = random.chance(0.6) ? damaged(sound, encoding, random) : sound;
      const file = join(folder, `data.${encoding}`);
      writeFileSync(file, text);

      const args = ['-p', folder, ...features, '-t', 'config', '-f', 'json', ...files, file];
      const peer = spawnSync('yanglint', args, { encoding: 'utf8' });
      const problems = model.validate(text);
      const story = `round ${round}\n${peer.stderr}\n${JSON.stringify(problems[0])}\n${text}`;
      expect(problems.length === 0, story).toBe(peer.status === 0);
      verdicts.add(peer.status === 0);
      if (peer.status !== 0) continue;
      expect(comparable(model.parse(text), schema.root), story).toEqual(
        comparable(JSON.parse(peer.stdout), schema.root),
      );
    }
    expect(verdicts.size).toBe(2);
  });
});
