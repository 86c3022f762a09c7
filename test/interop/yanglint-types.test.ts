import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { describeNeeding } from '../support/describe-needing.js';
import { program } from '../support/needs.js';
import { scratchFolder } from '../support/scratch.js';
import { LEXICAL_CASES } from '../yang/types/lexical-cases.js';
import { moduleWith, typedLeaf } from '../yang/types/typed-leaf.js';

/** The canonical values of these texts according to yanglint, or undefined if it refuses one. */
function yanglint(type: string, texts: readonly string[]) {
  const list = `list l { key n; leaf n { type uint32; } leaf v { type ${type}${type.endsWith('}') ? '' : ';'} } }`;
  const data = texts.map((text, n) => `<l xmlns="urn:m"><n>${n}</n><v>${text}</v></l>`);
  const folder = scratchFolder();
  const files = [join(folder, 'm.yang'), join(folder, 'data.xml')];
  writeFileSync(files[0], moduleWith('empty', list));
  writeFileSync(files[1], data.join(''));
  const { status, stdout } = spawnSync('yanglint', ['-t', 'config', '-f', 'json', ...files], {
    env: { ...process.env, TZ: 'UTC' },
  });
  if (status !== 0) return undefined;
  return JSON.parse(String(stdout))['m:l'].map(({ v }) => (Array.isArray(v) ? v[0] : v));
}

const group = fc.oneof(fc.constant(0), fc.nat(0xffff));
// Not in ::/96, which yanglint writes as ::a.b.c.d, the form that RFC 4291 2.5.5.1 deprecates.
const ipv6 = fc
  .tuple(
    fc.integer({ min: 1, max: 0xffff }),
    fc.nat(4),
    fc.array(group, { minLength: 7, maxLength: 7 }),
  )
  .map(([nonZero, at, rest]) =>
    rest
      .toSpliced(at, 0, nonZero)
      .map((each) => each.toString(16).toUpperCase().padStart(2, '0'))
      .join(':'),
  );
const groups = (minLength: number, maxLength: number) =>
  fc.array(
    group.map((each) => each.toString(16)),
    { minLength, maxLength },
  );
const shortened = fc
  .tuple(groups(0, 3), groups(0, 3))
  .map(([head, tail]) => `${['fd00', ...head].join(':')}::${tail.join(':')}`);
const prefixOf = (address, bits: number) =>
  fc.tuple(address, fc.nat(bits)).map((parts) => parts.join('/'));

describeNeeding([program('yanglint', 'libyang2-tools')], 'values, compared with yanglint', () => {
  it.each(LEXICAL_CASES)('$type', ({ type, good, bad }) => {
    expect(yanglint(type, Object.keys(good))).toEqual(Object.values(good));
    expect(bad.filter((text) => yanglint(type, [text]))).toEqual([]);
  });

  it.each([
    ['inet:ipv6-address', ipv6],
    ['inet:ipv6-address', shortened],
    ['inet:ipv6-prefix', prefixOf(ipv6, 128)],
    ['inet:ipv4-prefix', prefixOf(fc.ipV4(), 32)],
  ])('random values of %s', (type, arbitrary) => {
    const texts = fc.sample(arbitrary, { seed: 6991, numRuns: 1000 });
    expect(texts.map(typedLeaf(type).xml)).toEqual(yanglint(type, texts));
  });
});
