import fc from 'fast-check';
import { expect } from 'vitest';
import { fieldsFilter } from '../../datastore/filters/fields.js';
import { formatApiPath, parseApiPath } from '../../yang/document/api-path.js';
import { YangError } from '../../yang/error.js';
import { compilePattern } from '../../yang/patterns/compile-pattern.js';
import { evaluate } from '../../yang/xpath/evaluate.js';
import { SIGNATURES } from '../../yang/xpath/signatures.js';
import { schema } from '../support/zoo.js';
import { constant, inTop, joined, path } from '../yang/xpath/arbitraries.js';
import { expression } from '../yang/xpath/sample.js';
import { fuzz } from './harness.js';
import { mutateText } from './mutations.js';

const CALLS = Object.keys(SIGNATURES).map((name) => `${name}(`);
const argumentList = fc.array(fc.oneof(path, constant), { maxLength: 3 }).map(String);
const call = joined(fc.constantFrom(...CALLS), argumentList, ')');
const mutateXPath = mutateText(...CALLS, ...'// .. @ :: | + != $ s: and or div mod .5'.split(' '));

fuzz('XPath', {
  samples: ['port[mtu > 1500 and not(level)]/name', '-1 + 2 * count(//hop | order) div 3'],
  // Grown from the grammar, so that every function meets every kind of argument.
  mutate: (text, random, samples) =>
    random.chance(0.5)
      ? mutateXPath(text, random, samples)
      : fc.sample(fc.oneof(call, path, fc.string({ unit: 'binary' })), {
          seed: random.below(2 ** 31),
          numRuns: 1,
        })[0],
  parse: (text) => [
    inTop({ budget: 20_000 }, (tree, top) => evaluate(expression(text), tree, top)),
  ],
  rounds: 10_000,
  leastShares: { accepted: 0.1, refused: 0.1 },
});

const TEXTS = ['', 'a', 'abab', '192.0.2.1', 'é😀\n', `${'a'.repeat(40)}!`];

fuzz('patterns', {
  samples: [
    String.raw`(([0-9]|[1-9]\d|25[0-5])\.){3}\d{1,3}(%[\p{N}\p{L}]+)?`,
    String.raw`[a-z-[aeiou]]*|[^\s\-]{2,}\i\c*`,
    String.raw`(a|ab)*(a+)+\P{IsBasicLatin}?.{0,5}\W`,
    '^(a?){3}b*$',
  ],
  mutate: mutateText('|', '+', '?', '^', '$', '-[', '{0}', '{2,1}', '{99}', '()', '\\p{Lu}', '\\S'),
  parse(source) {
    let steps = 0;
    const spend = (more: number) => {
      if ((steps += more) > 1e6) throw new YangError({ tag: 'too-big', message: 'Too much.' });
    };
    const counted = TEXTS.map(compilePattern(source, { spend }));
    expect(TEXTS.map(compilePattern(source))).toEqual(counted);
    return TEXTS.map(compilePattern(source, { anchored: true }));
  },
  rounds: 800,
});

fuzz('api-paths', {
  samples: [
    '/example-zoo:zoo/animal=Tom%20%C3%A9/species',
    'example-zoo:zoo/rule=a%2Cb,192.0.2.0%2F24/allow',
    'example-zoo:zoo/favourite=example-zoo:cat',
    'example-zoo:zoo/animal=a/feed',
    'example-zoo:zoo/tunnel/length',
  ],
  mutate: mutateText('%00', '%FF', '%2', '%ED%A0%80', '//', '..', 'extra', 'input', 'sighting'),
  parse(text) {
    const canonical = formatApiPath(parseApiPath(schema, text));
    expect(formatApiPath(parseApiPath(schema, canonical))).toBe(canonical);
    return true;
  },
});

fuzz('the "fields" parameter', {
  samples: ['example-zoo:zoo(name;animal(name;age);shop/owner);example-zoo:motto'],
  mutate: mutateText('rule', 'extra', 'tag', '()'),
  parse: (text) => fieldsFilter(text, schema.root),
});
