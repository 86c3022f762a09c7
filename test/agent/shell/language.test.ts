import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { loadAgentSchema } from '../../../agent/lifecycle/agent-schema.js';
import { readAssignments } from '../../../agent/shell/language/assignments.js';
import { Reader } from '../../../agent/shell/language/reader.js';
import { commandsOf, quote, splitWords } from '../../../agent/shell/language/words.js';
import { paint } from '../../../agent/shell/output/line.js';
import { setLinesOf } from '../../../agent/shell/output/statements.js';
import { Branch } from '../../../yang/data/tree.js';
import { applyEdits } from '../../../yang/edit/apply.js';
import { diff } from '../../../yang/edit/diff.js';
import type { Schema } from '../../../yang/schema/schema.js';
import { withLegalCharacters } from '../../../yang/types/characters.js';
import { RandomData } from '../../support/random-data.js';
import { Random } from '../../support/random.js';
import { schemaOf } from '../../support/schema.js';
import { jsonOf, schema as zoo } from '../../support/zoo.js';

function load(schema: Schema, lines: Iterable<string>): Branch {
  const scope = { schema, admits: (node) => 'slot' in node && node.config, valuesAt: null! };
  const edits = [...lines].flatMap((line) =>
    readAssignments(new Reader(splitWords(line).slice(1)), scope, []),
  );
  return applyEdits(new Branch(schema.root), edits);
}

const AWKWARD = [
  ...'"\'\\|;#?*[]/ \t\r\n\x7f\x85\x9b\u202e\u2028\u00a0\ufffd',
  '\\n',
  '\\u0041',
  'cat',
  'xml',
  'name',
];
const text = fc.string({
  unit: fc.oneof(
    fc.constantFrom(...AWKWARD),
    fc.string({ unit: 'binary', minLength: 1, maxLength: 1 }),
  ),
  maxLength: 5,
});

describe('set lines', () => {
  it('hold any text as one word, without a control character', () => {
    const holds = (value: string) => {
      expect(commandsOf(`${quote(value)} x`)[0].map((word) => word.text)).toEqual([value, 'x']);
      expect(quote(value)).not.toMatch(/[\p{Cc}\u202e\u2028]/u);
    };
    fc.assert(fc.property(text, holds), { seed: 1, numRuns: 2000 });
  });

  it.each([
    ['every kind of node', () => zoo, 300],
    ["the agent's modules", () => loadAgentSchema({}), 15],
  ])('load back exactly, for %s', (_, schemaFor, numRuns) => {
    const schema = schemaFor();
    const strings = fc.array(text.map(withLegalCharacters), { minLength: 4, maxLength: 8 });
    const loadsBack = (seed: number, pool: string[]) => {
      const options = seed % 3 === 0 ? {} : { strings: pool };
      const tree = new RandomData(schema, new Random(seed), options).tree();
      const shown = Array.from(setLinesOf(schema, tree), (line) => paint(line, false));
      expect([...diff(tree, load(schema, shown))]).toEqual([]);
    };
    fc.assert(fc.property(fc.nat(), strings, loadsBack), { seed: 2, numRuns });
  });
});

describe('a path as words', () => {
  it('takes prefixes, several values, and a name from further up', () => {
    const line = 'set z animal Tom sp c age 3 free tag [ a "]" ] barn res goat';
    expect(jsonOf(load(zoo, [line]))).toEqual({
      'example-zoo:zoo': {
        free: [null],
        tag: [']', 'a'],
        animal: [{ name: 'Tom', species: 'example-zoo:cat', age: 3 }],
        'example-farm:barn': { resident: 'example-farm:goat' },
      },
    });
  });

  it.each([
    ['set zoo l x', '"l" is ambiguous: lights, logo, limit.'],
    ['set zoo capacty 1', '"capacty" is not a node of "zoo". Did you mean "capacity"?'],
    ['set zoo capacity 501', /^capacity: .*500/],
    ['set zoo sighting', '"sighting" is state, not configuration.'],
    ['set zoo rule a', 'it needs a value for "prefix"'],
    ['set zoo name "open', 'A quote is not closed.'],
    ['set zoo sign xml "</config>"', /config/],
  ])('refuses %s', (line, message) => {
    expect(() => load(zoo, [line])).toThrow(message);
  });

  it("needs a module's name only where a name is ambiguous", () => {
    const module = (name: string) =>
      `module ${name} { namespace "urn:${name}"; prefix ${name}; leaf same { type string; } leaf only-${name} { type string; } }`;
    const schema = schemaOf(module('a'), module('b'));
    expect(() => load(schema, ['set same 1'])).toThrow('"same" is ambiguous: a:same, b:same.');
    const tree = load(schema, ['set b:same 1', 'set a:only-a 2']);
    expect([...setLinesOf(schema, tree)]).toEqual(['set only-a 2', 'set b:same 1']);
  });
});
