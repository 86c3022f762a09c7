import { describe, expect, it } from 'vitest';
import {
  errorsOf,
  importOf,
  messagesOf,
  moduleOf,
  sourcesOf,
  submoduleOf,
  warningsOf,
} from './modules.js';

const LEAF = 'leaf a { type string; }';
const typed = (type: string, rest = '') => `leaf x { type ${type} ${rest} }`;
const leafref = (path: string) => typed(`leafref { path "${path}"; }`);
const only = (fragment: string) => [expect.stringContaining(fragment)];

describe('a module is refused, with one error that names the cause', () => {
  it.each([
    // Grammar
    ['contaner c;', '"contaner" is not a YANG keyword. Did you mean "container"?'],
    ['leaf a;', 'The leaf "a" needs a "type" statement.'],
    ['leaf 1a { type string; }', '"1a" is not a valid argument of "leaf"'],
    ['container c { key a; }', '"key" is not allowed in the container "c".'],
    ['container c { config true; config true; }', 'may have only one "config"'],
    ['container c { status old; }', 'expected "current" or "deprecated" or "obsolete"'],
    ['revision 2023-02-29;', 'expected a date that exists'],
    ['container c; revision 2020-01-01;', '"revision" must come before the "container" on line 2.'],
    // Names
    [typed('strng;'), 'The type "strng" is not defined. Did you mean "string"?'],
    [typed('inet:port;'), 'The prefix "inet" is not defined'],
    [
      `import ietf-inet-types { prefix i; } ${typed('ip-address;')}`,
      'Did you mean "i:ip-address"?',
    ],
    ['grouping common; list l { key k; uses comon; }', 'Did you mean "common"?'],
    [`container c { typedef t { type string; } } ${typed('t;')}`, 'The type "t" is not defined.'],
    ['grouping g; container c { grouping g; }', 'The grouping "g" is already defined at line 2.'],
    [`${LEAF} choice c { ${LEAF} }`, 'The name "a" is already that of the leaf at line 2.'],
    [`${LEAF} rpc a;`, 'The name "a" is already that of the leaf'],
    [`grouping g { ${LEAF} } uses g; uses g;`, 'its grouping is used twice'],
    ['m:missing;', 'The extension "missing" is not defined.'],
    ['extension e { argument name; } m:e;', 'The extension "m:e" needs an argument'],
    ['extension e; m:e x;', 'The extension "m:e" takes no argument.'],
    // Circles
    ['typedef a { type b; } typedef b { type a; }', 'The type "a" depends on itself: a -> b -> a.'],
    ['grouping g { container c { uses g; } }', 'The grouping "g" depends on itself'],
    ['identity i { base i; }', 'The identity "i" depends on itself'],
    ['feature f { if-feature "not f"; }', 'The feature "f" depends on itself'],
    [`leaf y { type leafref { path /x; } } ${leafref('/y')}`, 'depends on itself: y -> x -> y.'],
    // Types
    [typed('int8 { range "1..200"; }'), '1..200 is not within "-128..127"'],
    [typed('int8 { range "5..1"; }'), '5 is greater than 1'],
    [typed('int8 { range "1..5 | 5..9"; }'), 'disjoint and in ascending order'],
    [typed('int8 { range "1.5"; }'), '"1.5" is not an integer'],
    [typed('decimal64 { fraction-digits 1; range "0.25"; }'), 'at most 1 fraction digits'],
    [typed('decimal64;'), 'The type decimal64 needs a "fraction-digits" statement.'],
    [typed('string { range 1; }'), '"range" cannot restrict the type string.'],
    [typed('string { pattern "[a"; }'), 'Invalid pattern'],
    [typed('enumeration { enum a; enum b { value 0; } }'), 'The value 0 is already that of "a".'],
    [typed('bits { bit a { position 4294967295; } bit b; }'), 'The bit "b" needs a "position"'],
    [
      `typedef e { type enumeration { enum up; } } ${typed('e { enum down; }')}`,
      'not in the base type',
    ],
    // Defaults
    [typed('uint8;', 'default 256;'), 'The default is not valid. "256" is out of range'],
    [typed('empty;', 'default "";'), 'The type empty cannot have a default.'],
    [typed('uint8;', 'default 1; mandatory true;'), 'is mandatory, so it cannot have a default'],
    [
      `typedef t { type int8; default 9; } ${typed('t { range 1; }')}`,
      'The default that "t" gives',
    ],
    [
      `identity i; ${typed('identityref { base i; }', 'default i;')}`,
      'is the base identity itself',
    ],
    [`grouping unused { ${typed('boolean;', 'default yes;')} }`, 'The default is not valid.'],
    ['leaf-list l { type int8; default 1; default 01; }', 'has the default "01" twice'],
    [`choice c { default b; ${LEAF} }`, 'The choice "c" has no case "b"'],
    [
      `choice c { default x; ${typed('int8;', 'mandatory true;')} }`,
      'cannot be in the default case',
    ],
    [
      `feature f; ${typed('enumeration { enum e { if-feature f; } }', 'default e;')}`,
      'has an if-feature',
    ],
    // Lists and placement
    [`list l { ${LEAF} }`, 'The list "l" is configuration, so it needs a "key".'],
    [
      `grouping g { list l { ${LEAF} } } container c { uses g; }`,
      'The grouping is used for /m:c/l.',
    ],
    ['list l { key c; container c; }', 'is a container, not a leaf'],
    [`list l { key "a a"; ${LEAF} }`, 'The key "a" is named twice.'],
    [`list l { key x; ${typed('int8;', 'when "1";')} }`, 'cannot have "when"'],
    [`list l { key a; unique b; ${LEAF} }`, 'The unique target "b" does not exist'],
    ['leaf-list l { type int8; min-elements 3; max-elements 2; }', 'more than its max-elements 2'],
    ['container c { config false; container d { config true; } }', 'inside state data'],
    [`list l { config false; ${LEAF} action go; }`, 'inside the list "l", which has no key'],
    ['notification n { container c { notification inner; } }', 'inside the notification "n"'],
    // Paths
    [leafref('/nowhere'), 'the module "m" has no node "nowhere"'],
    [leafref('../../a'), 'has too many ".."'],
    [`container c; ${leafref('/c')}`, 'leads to the container "c", not to a leaf or leaf-list'],
    [`${LEAF} ${leafref('a')}`, 'Invalid leafref path'],
    [`list l { key a; ${LEAF} } ${leafref("/l[a='1']/a")}`, 'Invalid leafref path'],
    [`list l { config false; ${LEAF} } ${leafref('/l[a=current()/../x]/a')}`, 'is not a key'],
    [`leaf s { config false; type int8; } ${leafref('/s')}`, 'which is state data'],
    [`rpc r { input { ${LEAF} } output { ${leafref('../a')} } }`, 'has no node "a"'],
    ['container c { must "a = "; }', 'Invalid XPath expression'],
    ['feature f; container c { if-feature "f and"; }', 'expected the name of a feature'],
    [`${LEAF} augment /a { container c; }`, 'The leaf "a" cannot be augmented.'],
    ['container c; augment /c { case k; }', 'A case can be added only to a choice'],
    ['choice h { container c; } augment /c { container d; }', 'It is inside the choice "h"'],
    [`grouping g { ${LEAF} } uses g { refine a { presence p; } }`, 'cannot have a "presence"'],
    ['grouping g; container c; uses g { refine c { presence p; } }', 'The refine target "c"'],
    // Status
    [`typedef t { type int8; status deprecated; } ${typed('t;')}`, 'the deprecated typedef "t"'],
    ['grouping g { status obsolete; } uses g { status deprecated; }', 'the obsolete grouping "g"'],
    [`leaf a { type int8; status obsolete; } ${leafref('/a')}`, 'the obsolete leaf "a"'],
    [`list l { key x; ${typed('int8;', 'status deprecated;')} }`, 'the deprecated leaf "x"'],
    // Extensions that we implement
    ['import ietf-yang-metadata { prefix md; } md:annotation a;', 'needs a "type" statement'],
    [`import ietf-restconf { prefix rc; } rc:yang-data d { ${LEAF} }`, 'exactly one container'],
    [
      'import ietf-yang-structure-ext { prefix sx; } container c { sx:structure s; }',
      'is allowed only at the top level',
    ],
  ])('%s', (body, fragment) => {
    expect(messagesOf(moduleOf('m', body))).toEqual(only(fragment));
  });

  it.each([
    'anydata a;',
    'container c { action go; }',
    'leaf-list l { type int8; default 1; }',
    'feature f; container c { if-feature "not f"; }',
    typed('union { type empty; type int8; }'),
    `${LEAF} ${typed('leafref { path /a; require-instance false; }')}`,
    `typedef e { type enumeration { enum a; } } ${typed('e { enum a; }')}`,
  ])('in YANG 1 only: %s', (body) => {
    expect(messagesOf(moduleOf('m', body, '1'))).toEqual(only('Add "yang-version 1.1;"'));
    expect(messagesOf(moduleOf('m', body))).toEqual([]);
  });

  it.each([
    [`augment /b:c { ${typed('int8;', 'mandatory true;')} }`, 'so it needs a "when"'],
    ['augment /b:c/inner { container d; }', 'There is one of "b": use that module\'s prefix.'],
    ['deviation /b:c/b:n { deviate add { default 2; } }', 'already has a "default"'],
    ['deviation /b:c/b:n { deviate replace { units s; } }', 'has no "units" to replace'],
    ['deviation /b:c/b:n { deviate delete { default 2; } }', 'has no default "2" to delete'],
    ['deviation /b:c/b:n { deviate replace { type boolean; } }', 'The default is not valid.'],
    [
      'deviation /b:c/b:n { deviate delete { config true; } }',
      'not allowed in the deviate "delete"',
    ],
    ['deviation /b:c { deviate not-supported; deviate add { must "1"; } }', 'must be the only'],
    ['deviation /b:l/b:a { deviate not-supported; }', 'is removed by a deviation'],
  ])('against another module: %s', (body, fragment) => {
    const base = `container c { container inner; leaf n { type int8; default 1; } } list l { key a; ${LEAF} }`;
    expect(messagesOf(moduleOf('b', base), moduleOf('m', importOf('b') + body))).toEqual(
      only(fragment),
    );
  });

  it.each([
    [[moduleOf('m', importOf('b')), moduleOf('b', importOf('m'))], 'circular: m -> b -> m'],
    [
      [moduleOf('m', 'import b { prefix m; }'), moduleOf('b', '')],
      'The prefix "m" is already in use.',
    ],
    [[moduleOf('m', ''), moduleOf('m', LEAF)], 'only one revision can be implemented'],
    [
      [moduleOf('m', ''), moduleOf('b', '').replace('urn:b', 'urn:m')],
      'already has this namespace',
    ],
    [[moduleOf('m', 'include s;'), submoduleOf('s', 'm', '', '1')], 'they must be the same'],
    [[moduleOf('m', ''), submoduleOf('s', 'm', '')], 'does not include this submodule'],
    [
      [moduleOf('m', 'include s;'), submoduleOf('s', 'm', 'include t;'), submoduleOf('t', 'm', '')],
      'must itself include "t"',
    ],
  ])('as a set: %j', (texts, fragment) => {
    expect(messagesOf(...texts)).toEqual(only(fragment));
  });
});

describe('errors', () => {
  it('of every pass come in one run, in order, each at its argument', () => {
    const text = moduleOf('m', [leafref('/gone'), 'lef b;', 'leaf c { type unit8; }'].join('\n'));
    const errors = errorsOf({ sources: [{ text, file: 'm.yang' }] });
    expect(errors.map(({ position, suggestion }) => [position, suggestion])).toEqual([
      [{ file: 'm.yang', line: 2, column: 30 }, undefined],
      [{ file: 'm.yang', line: 3, column: 1 }, 'leaf'],
      [{ file: 'm.yang', line: 4, column: 15 }, 'uint8'],
    ]);
  });

  it('do not follow from a missing import', () => {
    const body = `${importOf('gone')} list l { key k; uses gone:g; must "gone:x"; }
      leaf t { type gone:t; default 1; } ${leafref('/gone:a')} augment /gone:a { ${LEAF} } gone:e;`;
    expect(messagesOf(moduleOf('m', body))).toEqual(only('Cannot find the module "gone"'));
  });

  it('in a grouping are told once, however often it is used', () => {
    const body = `grouping g { ${leafref('../gone')} } container a { uses g; } container b { uses g; }`;
    expect(errorsOf({ sources: sourcesOf(moduleOf('m', body)) })).toHaveLength(1);
  });
});

describe('a warning, and no error, is given for', () => {
  it.each([
    [`leaf name { type int8; } container c { when "../nmae"; }`, 'Did you mean "name"?'],
    ['container c { must "../../x"; }', 'climbs above the root'],
    [`identity eth; container c { must "derived-from(., 'eht')"; }`, 'Did you mean "eth"?'],
    ['container a { when "../b"; } container b { when "not(../a)"; }', 'This when is circular'],
    [`container c { must "count('a') = 1"; }`, 'has a string where a node-set is needed'],
    ['container c { when ". | 1"; }', 'has a number where a node-set is needed'],
    [`container c { must "re-match(., '[a')"; }`, 'Invalid pattern'],
    ['rpc r { input { } }', 'The input must define at least one node.'],
  ])('%s', (body, fragment) => {
    expect(warningsOf(moduleOf('m', body))).toEqual(only(fragment));
  });

  it('nothing in expressions that are sound', () => {
    const body = `list l { key a; ${LEAF} choice h { when "a"; leaf b { type int8; must "/l[a = current()/../a]/b"; } }
      action go { input { must "n > ../b"; leaf n { type int8; } } } }`;
    expect(warningsOf(moduleOf('m', body))).toEqual([]);
  });
});
