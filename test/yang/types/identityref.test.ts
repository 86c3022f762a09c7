import { expect, it } from 'vitest';
import { typedLeaf } from './typed-leaf.js';

const IDENTITIES = `feature f; identity animal; identity pet; identity rock;
  identity cat { base animal; base pet; } identity wolf { base animal; }
  identity dodo { base animal; if-feature "not f"; }`;
const OTHER = `module other { namespace "urn:other"; prefix o; import m { prefix m; }
  identity siamese { base m:cat; } }`;

const animal = () => typedLeaf('identityref { base animal; }', IDENTITIES, OTHER);

it('resolves prefixes by namespace in XML, and by module name in JSON', () => {
  const { xml, json, format } = animal();
  expect(['cat', 'm1:cat', ' o1:siamese\n'].map(xml)).toEqual(['m:cat', 'm:cat', 'other:siamese']);
  expect(['cat', 'm:cat', 'other:siamese'].map(json)).toEqual(['m:cat', 'm:cat', 'other:siamese']);
  expect(format('other:siamese')).toBe('o1:siamese');
});

it.each([
  ['xml', 'animal', 'is the base identity itself: expected an identity derived from m:animal.'],
  ['xml', 'rock', 'has another base'],
  ['xml', 'dodo', 'is disabled by a feature'],
  ['xml', 'm1:wlof', 'Did you mean "m1:wolf"?'],
  ['xml', 'o:siamese', 'no xmlns:o declares the namespace of a loaded module'],
  ['xml', 'siamese', 'Declare xmlns:o="urn:other". Did you mean "o:siamese"?'],
  ['json', 'siamese', 'Did you mean "other:siamese"?'],
  ['json', 'o:siamese', 'no module "o" is loaded'],
  ['json', ':cat', 'Did you mean "m:cat"?'],
])('refuses in %s "%s"', (encoding, text, message) => {
  expect(animal()[encoding](text).message).toContain(message);
});

it('wants an identity derived from every base', () => {
  const { json } = typedLeaf('identityref { base animal; base pet; }', IDENTITIES, OTHER);
  expect(json('other:siamese')).toBe('other:siamese');
  expect(json('wolf')).toMatchObject({ expected: 'an identity derived from m:animal and m:pet' });
});

it('takes an identity of a module that is only imported as a default, but not as data', () => {
  const { json, yang } = typedLeaf('ds:datastore-ref', 'import ietf-datastores { prefix ds; }');
  expect(yang('ds1:running')).toBe('ietf-datastores:running');
  expect(json('ietf-datastores:running')).toMatchObject({
    message: expect.stringContaining('imported but not implemented'),
  });
});

it('gives a prefix to an identity in a union, and to nothing else', () => {
  const { format } = typedLeaf(
    'union { type identityref { base animal; } type string; }',
    IDENTITIES,
  );
  expect(['m:cat', 'm:rock'].map(format)).toEqual(['m1:cat', 'm:rock']);
});
