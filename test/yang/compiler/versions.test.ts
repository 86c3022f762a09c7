import { expect, it } from 'vitest';
import { schemaOf } from '../../support/schema.js';

const moduleOf = (name: string, version: string, body: string) =>
  `module ${name} { yang-version ${version}; namespace "urn:${name}"; prefix ${name}; ${body} }`;
const LIST = 'leaf-list l { type string; }';

// RFC 6020 7.7.2, 7.12.2 and 7.14.1, against RFC 7950 1.1.
it.each([
  `grouping g { ${LIST} } uses g { refine l { default a; } }`,
  `${LIST} deviation /l { deviate add { default a; } }`,
  'notification n; deviation /n { deviate add { must "true()"; } }',
])('only YANG 1.1 allows %s', (body) => {
  expect(() => schemaOf(moduleOf('m', '1', body))).toThrow('only in YANG 1.1');
  expect(() => schemaOf(moduleOf('m', '1.1', body))).not.toThrow();
});

it('goes by the module that refines, and lets an old module deviate a new one', () => {
  const lender = (version: string) => moduleOf('a', version, `grouping g { ${LIST} } uses g;`);
  const user = (version: string, body: string) =>
    moduleOf('b', version, `import a { prefix a; } ${body}`);
  const refine = 'uses a:g { refine l { default x; } }';
  expect(() => schemaOf(lender('1.1'), user('1', refine))).toThrow('only in YANG 1.1');
  expect(() => schemaOf(lender('1'), user('1.1', refine))).not.toThrow();
  const deviation = 'deviation /a:l { deviate add { default x; } }';
  expect(() => schemaOf(lender('1.1'), user('1', deviation))).not.toThrow();
});
