import { expect, it } from 'vitest';
import { compileModel } from '../../../yang/index.js';

const model = compileModel(
  [
    `module m { yang-version 1.1; namespace urn:m; prefix m;
      feature f; feature g; feature on;
      grouping more { leaf used { type string; } }
      container top { if-feature f; }
      container c {
        leaf plain { if-feature on; if-feature g; type string; }
        leaf plains { type string; }
        leaf either { if-feature "f or not on"; type string; }
        uses more { if-feature f; }
        choice how { case one { if-feature g; leaf cased { type string; } } leaf short { if-feature f; type string; } }
        leaf gone { type string; }
      }
    }`,
    'module d { namespace urn:d; prefix d; import m { prefix m; } deviation /m:c/m:gone { deviate not-supported; } }',
  ],
  { features: { m: ['on'] } },
);

it.each([
  ['plain', ' It is left out because the feature "g" is off.'],
  ['either', ' It is left out because if-feature "f or not on" does not hold.'],
  ['used', ' It is left out because the feature "f" is off.'],
  ['cased', ' It is left out because the feature "g" is off.'],
  ['short', ' It is left out because the feature "f" is off.'],
  ['gone', ' It is left out because a deviation in "d" removes it.'],
  ['unheard-of', ''],
])('says why "%s" is not there', (name, cause) => {
  expect(model.validate({ 'm:c': { [name]: '' } })).toMatchObject([
    { message: `There is no node "${name}" in "c".${cause}` },
  ]);
});

it('says so at the top level too', () => {
  expect(model.validate('<top xmlns="urn:m"/>')[0]?.message).toContain('the feature "f" is off');
});
