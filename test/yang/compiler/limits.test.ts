import { describe, expect, it } from 'vitest';
import { MAX_CHAIN, MAX_ERRORS, MAX_NESTING } from '../../../yang/syntax/limits.js';
import { importOf, messagesOf, moduleOf } from './modules.js';

const times = (count: number, line: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => line(index));
const lines = (count: number, line: (index: number) => string) => times(count, line).join('\n');
const nested = (depth: number, inner = '') =>
  'container c {'.repeat(depth) + inner + '}'.repeat(depth);

const CHAINS = {
  typedefs: (n: number) => [
    `typedef t${n} { type int8; }`,
    ...times(n, (i) => `typedef t${i} { type t${i + 1}; }`),
  ],
  identities: (n: number) => [
    `identity i${n};`,
    ...times(n, (i) => `identity i${i} { base i${i + 1}; }`),
  ],
  features: (n: number) => [
    `feature f${n};`,
    ...times(n, (i) => `feature f${i} { if-feature f${i + 1}; }`),
  ],
  groupings: (n: number) => [
    `grouping g${n};`,
    ...times(n, (i) => `grouping g${i} { uses g${i + 1}; }`),
  ],
  leafrefs: (n: number) => [
    `leaf l${n} { type int8; }`,
    ...times(n, (i) => `leaf l${i} { type leafref { path /l${i + 1}; } default 1; }`),
  ],
};

describe('limits', () => {
  it.each(Object.entries(CHAINS))('bound a chain of %s, in either order', (_, chain) => {
    expect(messagesOf(moduleOf('m', chain(MAX_CHAIN - 2).join('\n')))).toEqual([]);
    for (const statements of [chain(5000), chain(5000).reverse()]) {
      expect(messagesOf(moduleOf('m', statements.join('\n')))).toEqual([
        expect.stringContaining(`the limit of ${MAX_CHAIN}`),
      ]);
    }
  });

  it.each([
    ['statements', nested(100_000)],
    [
      'groupings',
      `${lines(50, (i) => `grouping g${i} { ${nested(200, `uses g${i + 1};`)} }`)} grouping g50;`,
    ],
    [
      'augments',
      `container c; ${lines(300, (i) => `augment ${'/c'.repeat(i + 1)} { container c; }`)}`,
    ],
    ['if-feature', `feature f; container c { if-feature "${'not ('.repeat(100_000)}f"; }`],
    ['XPath', `container c { must "${'('.repeat(100_000)}"; }`],
  ])('bound the nesting of %s', (_, body) => {
    expect(messagesOf(moduleOf('m', body))).toEqual([
      expect.stringMatching(/nested (deeper|more)/),
    ]);
  });

  it('allow nesting up to the limit', () => {
    expect(messagesOf(moduleOf('m', nested(MAX_NESTING - 1)))).toEqual([]);
  });

  it.each([
    ['nodes', (next: string) => `container a { uses ${next}; } container b { uses ${next}; }`],
    ['nothing', (next: string) => `uses ${next}; uses ${next};`],
  ])('refuse groupings that double to 2^60 uses of %s', (_, twice) => {
    const body = `${lines(60, (i) => `grouping g${i} { ${twice(`g${i + 1}`)} }`)} grouping g60;`;
    for (const use of ['uses g0;', '']) {
      expect(messagesOf(moduleOf('m', body + use))).toEqual([
        'The schema expands to more than the limit of 2000000 nodes.',
      ]);
    }
  });

  it('refuse unions that double, through typedefs or leafrefs', () => {
    const union = (member: string) => `type union { type ${member} type ${member} }`;
    for (const body of [
      `${lines(40, (i) => `typedef t${i} { ${union(`t${i + 1};`)} }`)} typedef t40 { type int8; }`,
      `${lines(40, (i) => `leaf l${i} { ${union(`leafref { path /l${i + 1}; }`)} }`)} leaf l40 { type int8; }`,
    ]) {
      expect(messagesOf(moduleOf('m', body))).toEqual([expect.stringContaining('1024 members')]);
    }
  });

  it('bound a chain of imports', () => {
    const texts = times(1000, (i) => moduleOf(`m${i}`, i < 999 ? importOf(`m${i + 1}`) : ''));
    expect(messagesOf(...texts)).toEqual([expect.stringContaining(`the limit of ${MAX_CHAIN}`)]);
  });

  it('stop a flood of errors', () => {
    const messages = messagesOf(
      moduleOf(
        'm',
        lines(5000, (i) => `leaf l${i} { type t${i}; }`),
      ),
    );
    expect(messages).toHaveLength(MAX_ERRORS + 1);
    expect(messages.at(-1)).toBe(`Stopped after ${MAX_ERRORS} errors.`);
  });

  it('leave room for a wide module', () => {
    const body = lines(
      20_000,
      (i) => `leaf a${i} { type int8; } leaf r${i} { type leafref { path /a${i}; } }`,
    );
    expect(messagesOf(moduleOf('m', body))).toEqual([]);
  });
});
