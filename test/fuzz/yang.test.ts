import { expect } from 'vitest';
import { compileSchema } from '../../yang/compiler/compile-schema.js';
import { YangError } from '../../yang/error.js';
import { formatTree } from '../../yang/tree/format-tree.js';
import type { Random } from '../support/random.js';
import { importOf, moduleOf, sourcesOf, submoduleOf } from '../yang/compiler/modules.js';
import { fuzz } from './harness.js';
import { mutateText } from './mutations.js';

const SEEDS = [
  moduleOf(
    'a',
    `include s; revision 2020-01-01; extension e { argument n; } feature f; feature g { if-feature "f or not f"; }
     identity i; identity j { base i; if-feature g; }
     typedef t { type int8 { range "1..9 | 20"; } default 2; units s; }
     typedef u { type union { type t; type leafref { path "/a:c/a:l/a:k"; } type bits { bit b { position 3; } } } }
     grouping x { container y { leaf z { type string { length 1..5; pattern "[a-z]+"; } default q; a:e n; } } }
     container c { must "count(l) > 0";
       list l { key k; unique y/z; max-elements 9; leaf k { type t; }
         uses x { when "k = 1"; refine y/z { default r; } augment y { anydata w; } }
         action go { input { leaf p { type u; } } } notification n { leaf q { type empty; } } }
       choice h { default v; leaf v { type identityref { base i; } default j; } case o { leaf-list m { type t; default 3; } } }
       leaf r { type leafref { path "../l[k = current()/../r2]/y/z"; } }
       leaf r2 { type decimal64 { fraction-digits 2; range 0..5.5; } }
       leaf id { type instance-identifier; default "/a:c/a:l[a:k='1']"; } }
     rpc call { output { uses x; } }`,
  ),
  submoduleOf('s', 'a', 'leaf in { type enumeration { enum one; enum two { value 7; } } }'),
  moduleOf(
    'b',
    `${importOf('a')} ${importOf('ietf-yang-structure-ext')} ${importOf('ietf-yang-metadata')}
     ietf-yang-structure-ext:structure st { uses a:x; } ietf-yang-metadata:annotation an { type a:t; }
     ietf-yang-structure-ext:augment-structure /st { leaf more { type a:u; } }
     augment /a:c/a:h { if-feature a:f; leaf k { type boolean; } }
     deviation /a:c/a:l { deviate add { min-elements 1; } deviate delete { unique y/z; } }
     deviation /a:in { deviate replace { type a:u; } } deviation /a:call { deviate not-supported; }`,
  ),
  moduleOf(
    'ietf-yang-structure-ext',
    'extension structure { argument n; } extension augment-structure { argument p; }',
  ),
  moduleOf('ietf-yang-metadata', 'extension annotation { argument n; }'),
].map((text) => text.match(/"[^"]*"|[{};]|[^\s{};]+/g)!);

const isPunctuation = (token: string) => '{};'.includes(token);
const isKeywordAt = (tokens: string[], at: number) => at === 0 || isPunctuation(tokens[at - 1]);
const wordsWhere = (keyword: boolean) =>
  SEEDS.flatMap((tokens) =>
    tokens.filter((token, at) => !isPunctuation(token) && isKeywordAt(tokens, at) === keyword),
  );
const [KEYWORDS, ARGUMENTS] = [wordsWhere(true), wordsWhere(false)];

/** The tokens of a whole statement, chosen at random. */
function statementIn(tokens: string[], random: Random): [start: number, length: number] {
  const starts = [...tokens.keys()].filter(
    (at) => at > 0 && isKeywordAt(tokens, at) && !isPunctuation(tokens[at]),
  );
  const start = random.pick(starts);
  let end = start;
  for (let depth = 0; end < tokens.length; end++) {
    depth += Number(tokens[end] === '{') - Number(tokens[end] === '}');
    if (depth <= 0 && isPunctuation(tokens[end])) break;
  }
  return [start, end - start + 1];
}

/** Most changes keep the braces balanced, so that they reach the compiler. */
function mutate(tokens: string[], random: Random): void {
  const [start, length] = statementIn(tokens, random);
  const donor = random.pick(SEEDS);
  const [from, count] = statementIn(donor, random);
  random.pick([
    () => tokens.splice(start, length),
    () => tokens.splice(start, 0, ...donor.slice(from, from + count)),
    () => tokens.splice(start, length, ...donor.slice(from, from + count)),
    () => tokens.splice(start, 1, random.pick(KEYWORDS)),
    () => tokens.splice(start + 1, 1, random.pick(ARGUMENTS)),
    () =>
      tokens.splice(
        start + random.below(3),
        1,
        random.pick([...'{};"\'+\\\0\uD800', '/*', '//', '']),
      ),
  ])();
}

function compile(texts: string[]): string {
  try {
    return formatTree(compileSchema({ sources: sourcesOf(...texts), onWarning: () => {} }));
  } catch (error) {
    if (error instanceof YangError) {
      const faults = error.diagnostics.filter(
        ({ message }) => !message.startsWith('Stopped after'),
      );
      expect(faults.filter(({ position }) => !position)).toEqual([]);
    }
    throw error;
  }
}

const joined = (modules: string[][]) => modules.map((tokens) => tokens.join(' '));

fuzz('YANG statements', {
  samples: [SEEDS],
  mutate(modules, random) {
    const copy = modules.map((tokens) => [...tokens]);
    mutate(copy[random.pick([0, 0, 0, 1, 2, 2])], random);
    return copy;
  },
  parse: (modules) => compile(joined(modules)),
  rounds: 1000,
  leastShares: { accepted: 0.025, refused: 0.5 },
});

const [MAIN, ...OTHERS] = joined(SEEDS);

fuzz('YANG text', {
  samples: [MAIN, MAIN.replace('must', `description "a\\n\n\t b" + 'c'; /* d */ // e\n $&`)],
  mutate: mutateText('+', '/*', '*/', '//', '..', '|', 'min', 'max', 'not', 'deref(', '0x1F'),
  parse: (text) => compile([text, ...OTHERS]),
  rounds: 500,
});
