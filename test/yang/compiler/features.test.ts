import { describe, expect, it } from 'vitest';
import { loadSchema } from '../../../yang/files/load-schema.js';
import { nodeAt } from '../../support/schema.js';
import { errorsOf, moduleOf, namesOf, sourcesOf } from './modules.js';

const sources = sourcesOf(
  moduleOf(
    'm',
    `feature a; feature b; feature c { if-feature a; }
     identity base; identity extra { base base; if-feature b; }
     grouping g { leaf used { type string; } leaf refined { type string; } }
     leaf precedence { if-feature "a or b and c"; type string; }
     leaf grouped { if-feature "(a or b) and not c"; type string; }
     leaf both { if-feature a; if-feature m:b; type string; }
     uses g { if-feature b; refine refined { if-feature a; } }
     container box { leaf e { type enumeration { enum x { if-feature a; } enum y; } } }
     augment /box { if-feature c; leaf added { type string; } }`,
  ),
);

describe('features', () => {
  it.each([
    [undefined, ['precedence', 'both', 'used', 'refined', 'box']],
    [[], ['box']],
    [['a'], ['precedence', 'grouped', 'box']],
    [['b'], ['grouped', 'used', 'box']],
  ])('%j leave %j', (chosen, nodes) => {
    const schema = loadSchema({ sources, features: chosen && { m: chosen } });
    expect(namesOf(schema.root.children)).toEqual(nodes);
  });

  it('turn off enums, identities and augments', () => {
    const schema = loadSchema({ sources, features: { m: [] } });
    const module = schema.moduleNamed('m')!;
    expect([...module.features.values()]).toEqual([false, false, false]);
    expect(module.identities.get('extra')?.enabled).toBe(false);
    expect(namesOf(nodeAt(schema, '/m:box').children)).toEqual(['e']);
    expect(nodeAt(schema, '/m:box/e').type.enums).toMatchObject([{ name: 'y', value: 1 }]);
  });

  it.each([
    [{ m: ['c'] }, 'The feature "c" cannot be on: its if-feature does not hold.'],
    [{ m: ['A'] }, 'The module "m" has no feature "A". Did you mean "a"?'],
    [{ other: [] }, 'Features are chosen for the module "other", which is not loaded.'],
  ])('cannot be chosen as %j', (features, message) => {
    expect(errorsOf({ sources, features })).toMatchObject([{ message }]);
  });

  it("must not take away a leafref's target", () => {
    const body =
      'feature f; leaf a { if-feature f; type string; } leaf b { type leafref { path /a; } }';
    expect(
      errorsOf({ sources: sourcesOf(moduleOf('m', body)), features: { m: [] } }),
    ).toMatchObject([
      { message: 'The leaf "b" refers to the leaf "a", which a feature turns off.' },
    ]);
  });
});
