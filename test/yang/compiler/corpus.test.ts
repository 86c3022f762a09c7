import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { describeNeeding } from '../../support/describe-needing.js';
import { shared, sharedPath } from '../../support/needs.js';
import { errorsOf } from './modules.js';

const corpus = (...parts: string[]) => sharedPath('yang-corpus', ...parts);
const errorsIn = (file: string) =>
  errorsOf({ files: [corpus(file)], searchPath: [corpus('ietf'), corpus('ieee')] });

/** The fault that each invalid module was written to show. The rest are in `REPEATS`. */
const REASONS: Record<string, string> = {
  a: 'depends on itself',
  'augment-super': 'The name "ifEntry" is already',
  b: 'This import is circular',
  'bad-uses': '"uses" is not allowed in the leaf',
  c: 'This import is circular',
  composite: 'The typedef "type1" is already defined',
  d: 'The name "z3" is already',
  e: 'cannot be augmented',
  empty: 'The file is empty',
  enc: 'not valid UTF-8',
  f: 'needs a "key"',
  g: '"input" takes no argument',
  id: 'The identity "x" depends on itself',
  'import-name': 'The prefix "ip" is already in use',
  'infinite-loop': 'The grouping "target" depends on itself',
  'leafref-1.0': 'In YANG 1 "require-instance"',
  list2: 'cannot be in the default case',
  lists: 'is state, and the list is configuration',
  new: 'Add "yang-version 1.1;"',
  nomod: 'Expected "module" or "submodule"',
  noname: '"module" needs an argument',
  old1: 'cannot import the YANG 1.1 module "u" by revision',
  'quoted-string-1.1': 'A backslash must be followed',
  r: 'exactly one container',
  req_inst: 'In YANG 1 "require-instance"',
  separator: 'Expected a keyword',
  'test_date/test': 'a date that exists',
  'test_sec_6_01/mod1': 'must be quoted',
  'test_sec_6_01/mod2': 'must be quoted',
  'test_sec_7_01/mod3': 'needs a "namespace"',
  'test_sec_7_01/mod4': 'not a valid argument of "yang-version"',
  'test_sec_7_03/mod2': 'the name of the built-in type',
  'test_sec_7_03/mod3': 'The default that "my_base3" gives',
  'test_sec_7_06/mod3': 'is mandatory, so it cannot have a default',
  'test_sec_7_07/mod2': 'not a valid argument of "max-elements"',
  'test_sec_7_08/mod2': 'is named twice',
  'test_sec_7_08/mod3': 'mixes configuration and state',
  'test_sec_7_09/mod2': 'The name "le2_2" is already',
  'test_sec_7_09/mod3': 'cannot be in the default case',
  'test_sec_7_13/mod1': 'The refine target "ccon/ss" does not exist',
  testref: 'The leafref "foo" depends on itself',
  tmust: '"must" is not allowed in the choice',
  tr261: 'is mandatory, so it cannot have a default',
  u: 'Invalid if-feature',
  uimp: 'The leafref path "/x1/y2"',
  xt1: 'belongs to "foo", not to "xt1"',
  xt11: 'Cannot find revision 2009-01-01',
  xt3: 'needs a "prefix"',
  xt4: 'already has a "units"',
  'yang11-dupleaflist': 'has the default "0" twice',
  yt1: 'The default is not valid',
};
const REPEATS = 'may have only one';

describeNeeding([shared], 'the corpus of modules with known verdicts', () => {
  const rows = readFileSync(corpus('verdicts.tsv'), 'utf8')
    .trim()
    .split('\n')
    .map((row) => row.split('\t'));
  const filesThatAre = (wanted: string) =>
    rows.filter(([, verdict]) => verdict === wanted).map(([file]) => file);

  it('has 650 verdicts', () => {
    expect(filesThatAre('valid').length + filesThatAre('invalid').length).toBe(650);
  });

  it.each(filesThatAre('valid'))('accepts %s', (file) => {
    expect(errorsIn(file)).toEqual([]);
  });

  it.each(filesThatAre('invalid'))('refuses %s', (file) => {
    const reason = REASONS[file.replace(/^edge\/test_bad\/|\.yang$/g, '')] ?? REPEATS;
    expect(errorsIn(file).map(({ message }) => message)).toContainEqual(
      expect.stringContaining(reason),
    );
  });
});
