import { describe, expect, it } from 'vitest';
import { nodeAt, schemaOf } from '../../support/schema.js';
import { importOf, moduleOf, namesOf } from './modules.js';

const compile = (body: string) => schemaOf(moduleOf('m', body));

describe('the schema tree', () => {
  it('puts keys first, in key order, and numbers the slots through choices', () => {
    const schema = compile(`list l { key "k2 m:k1"; unique "c/x/x a";
      leaf a { type string; } leaf k1 { type string; default d; }
      choice c { default x; leaf x { type string; } case y { choice d { leaf z { type string; } } } }
      leaf k2 { type string; } }`);
    const list = nodeAt(schema, '/m:l');
    expect(namesOf(list.children)).toEqual(['a', 'k1', 'c', 'k2']);
    expect(namesOf(list.dataChildren)).toEqual(['k2', 'k1', 'a', 'x', 'z']);
    expect(list.dataChildren.map(({ slot }) => slot)).toEqual([0, 1, 2, 3, 4]);
    expect(list.uniques.map(namesOf)).toEqual([['x', 'a']]);
    expect(list.keys[1].default).toBeUndefined();
    expect(namesOf(list.dataChild('m', 'z').cases)).toEqual(['y', 'z']);
    expect(nodeAt(schema, '/m:l/c').defaultCase.name).toBe('x');
  });

  it('inherits config and status, and ignores config in operations', () => {
    const schema = compile(`container c { status deprecated;
      container s { config false; leaf a { type string; } }
      action go { input { leaf b { config true; type string; } } }
      notification n { list l { leaf x { type string; } } } }`);
    expect(nodeAt(schema, '/m:c').config).toBe(true);
    expect(nodeAt(schema, '/m:c/s/a')).toMatchObject({ config: false, status: 'deprecated' });
    expect(nodeAt(schema, '/m:c/go/input/b').config).toBe(false);
    expect(nodeAt(schema, '/m:c/go/output').children).toEqual([]);
    expect(nodeAt(schema, '/m:c/go/input').dataParent).toBe(nodeAt(schema, '/m:c'));
    expect(namesOf(nodeAt(schema, '/m:c').notifications)).toEqual(['n']);
  });

  it('treats __proto__ and constructor as names', () => {
    const schema = compile(`typedef constructor { type string; } feature __proto__;
      leaf __proto__ { if-feature __proto__; type constructor; }`);
    expect(schema.root.dataChild('m', '__proto__')?.name).toBe('__proto__');
    expect(schema.root.dataChild('m', 'constructor')).toBeUndefined();
  });

  it('gives each when its context, and shares that of a uses', () => {
    const schema =
      compile(`grouping g { leaf a { when "../on"; type string; } leaf b { type string; } }
      container c { leaf on { type empty; } choice h { when "on"; case k { uses g { when "on = ''"; } } } }
      augment /c { when "not(on)"; leaf d { type string; } }`);
    const whens = (name: string) => nodeAt(schema, `/m:c/${name}`).whens;
    expect(whens('a').map((when) => [when.expression.text, when.context])).toEqual([
      ['on', 'parent'],
      ["on = ''", 'parent'],
      ['../on', 'self'],
    ]);
    expect(whens('b')[1]).toBe(whens('a')[1]);
    expect(whens('d')[0].context).toBe('parent');
  });
});

describe('groupings', () => {
  const library = moduleOf(
    'lib',
    `typedef t { type uint8; } identity base; identity one { base base; }
     grouping inner { container box { leaf a { type t; default 1; must ". > 0"; } } }
     grouping outer { uses inner { refine box/a { default 2; } }
       leaf id { type identityref { base base; } default one; }
       leaf ref { type leafref { path "../box/a"; } } }`,
  );
  const schema = schemaOf(
    library,
    moduleOf(
      'm',
      `${importOf('lib')} typedef t { type string; }
       container plain { uses lib:outer; }
       container changed { uses lib:outer {
         refine box { presence "on"; config false; }
         refine box/a { default 3; must ". < 9"; description "Refined."; }
         refine box/extra/deep { mandatory true; }
         refine ref { config false; }
         augment box/extra { leaf deep { type t; } }
         augment box { container extra; } } }`,
    ),
  );

  it("take the user's namespace, and resolve names where they are written", () => {
    const leaf = nodeAt(schema, '/m:plain/box/a');
    expect([leaf.module.name, leaf.type.kind, leaf.default]).toEqual(['m', 'uint8', 2]);
    expect(leaf.musts[0].expression.defaultModule.name).toBe('m');
    expect(nodeAt(schema, '/m:plain/id').default).toBe('lib:one');
    expect(nodeAt(schema, '/m:plain/ref').type.target).toBe(leaf);
  });

  it('are refined and augmented for one use only', () => {
    const leaf = nodeAt(schema, '/m:changed/box/a');
    expect(leaf).toMatchObject({ default: 3, config: false, description: 'Refined.' });
    expect(leaf.musts.map((must) => must.expression.text)).toEqual(['. > 0', '. < 9']);
    expect(nodeAt(schema, '/m:changed/box/extra/deep').mandatory).toBe(true);
    expect(nodeAt(schema, '/m:changed/ref').type.target).toBe(leaf);
    expect(nodeAt(schema, '/m:plain/box').presence).toBe(false);
    expect(namesOf(nodeAt(schema, '/m:plain/box').children)).toEqual(['a']);
  });
});

describe('augments and deviations', () => {
  const base = moduleOf(
    'base',
    `container c { choice h { leaf a { type string; } leaf gone { type string; } }
       leaf n { type uint8; default 1; units s; must ". > 0"; }
       list l { key k; unique u; leaf k { type string; } leaf u { type string; } leaf v { type string; } }
       leaf-list ll { type string; default x; default y; } }
     rpc r { output { leaf o { type string; } } }`,
  );
  const withBase = (body: string) => schemaOf(base, moduleOf('m', importOf('base') + body));

  it('add cases, parameters and namesakes, in any order', () => {
    const schema = withBase(`augment /base:c/m:n { leaf deep { type string; } }
      augment /base:c { container n; }
      augment /base:c/base:h { leaf b { type string; mandatory true; } }
      augment /base:r/base:input { leaf i { type string; mandatory true; } }`);
    expect(nodeAt(schema, '/base:c').dataChild('m', 'n').kind).toBe('container');
    expect(nodeAt(schema, '/base:c').dataChild('base', 'n').kind).toBe('leaf');
    expect(nodeAt(schema, '/base:c/m:n/deep').kind).toBe('leaf');
    expect(namesOf(nodeAt(schema, '/base:c/h').cases)).toEqual(['a', 'gone', 'b']);
    expect(namesOf(nodeAt(schema, '/base:r/input').children)).toEqual(['i']);
  });

  it('add, replace and delete properties, and remove nodes', () => {
    const schema = withBase(`typedef word { type string; }
      deviation /base:c/base:h/base:gone/base:gone { deviate not-supported; }
      deviation /base:r/base:output { deviate not-supported; }
      deviation /base:c/base:n { deviate replace { type word; default none; config false; }
        deviate delete { units s; must ". > 0"; } }
      deviation /base:c/base:l { deviate add { unique base:v; max-elements 3; } deviate delete { unique u; } }
      deviation /base:c/base:ll { deviate add { default z; } deviate delete { default x; } }`);
    expect(namesOf(nodeAt(schema, '/base:c/h').cases)).toEqual(['a']);
    expect(nodeAt(schema, '/base:r/output').children).toEqual([]);
    const leaf = nodeAt(schema, '/base:c/n');
    expect(leaf).toMatchObject({ default: 'none', config: false, units: undefined, musts: [] });
    expect(leaf.type.typedefs).toEqual(['m:word']);
    expect(nodeAt(schema, '/base:c/l').uniques.map(namesOf)).toEqual([['v']]);
    expect(nodeAt(schema, '/base:c/l').maxElements).toBe(3);
    expect(nodeAt(schema, '/base:c/ll').defaults).toEqual(['y', 'z']);
    expect(namesOf(schema.moduleNamed('base')!.deviatedBy)).toEqual(['m']);
  });
});

describe('types', () => {
  const typeOf = (type: string, typedefs = '') =>
    nodeAt(compile(`${typedefs} leaf a { type ${type} }`), '/m:a').type;

  it('narrow ranges through typedefs, with min and max of the base', () => {
    const type = typeOf(
      'b { range "min..3 | 9..max"; }',
      'typedef b { type int8 { range "1..4 | 5..20"; } }',
    );
    expect(type.range.intervals).toEqual([
      { min: 1n, max: 3n },
      { min: 9n, max: 20n },
    ]);
  });

  it('keep 64-bit and decimal bounds exact', () => {
    expect(typeOf('uint64 { range "18446744073709551614..max"; }').range.intervals).toEqual([
      { min: 2n ** 64n - 2n, max: 2n ** 64n - 1n },
    ]);
    expect(typeOf('decimal64 { fraction-digits 3; range "-0.5..1"; }').range.intervals).toEqual([
      { min: -500n, max: 1000n },
    ]);
  });

  it('gather patterns, each with the typedef that states it', () => {
    const type = typeOf(
      'word { pattern "x.*" { modifier invert-match; } }',
      'typedef word { type string { pattern "[a-z]+"; } }',
    );
    expect(type.patterns.map((pattern) => [pattern.typedef, pattern.inverted])).toEqual([
      ['word', false],
      [undefined, true],
    ]);
  });

  it('number enums from the highest so far, and keep the numbers when restricted', () => {
    const typedef =
      'typedef e { type enumeration { enum a { value -5; } enum b; enum c { value -9; } enum d; } }';
    expect(typeOf('e;', typedef).enums.map(({ value }) => value)).toEqual([-5, -4, -9, -3]);
    expect(typeOf('e { enum d; }', typedef).enums).toMatchObject([{ name: 'd', value: -3 }]);
  });

  it('lend their default and units, but no default to a mandatory node', () => {
    const schema = compile(`typedef t { type uint8; default 0x10; units s; }
      leaf a { type t; } leaf b { type t; mandatory true; }
      leaf-list c { type t; } leaf-list d { type t; min-elements 1; }`);
    expect(nodeAt(schema, '/m:a')).toMatchObject({ default: 16, units: 's' });
    expect(nodeAt(schema, '/m:b').default).toBeUndefined();
    expect(nodeAt(schema, '/m:c').defaults).toEqual([16]);
    expect(nodeAt(schema, '/m:d').defaults).toEqual([]);
  });

  it('resolve leafrefs in unions, through choices and predicates, and out of an action', () => {
    const schema = compile(`list l { key k; leaf k { type uint8; }
        choice c { leaf v { type boolean; } }
        action go { input { leaf own { type leafref { path "../../k"; } } } } }
      leaf which { type leafref { path "/l/k"; } default 07; }
      leaf u { type union { type int8; type leafref { path "/l[k = current()/../which]/v"; } } }`);
    expect(nodeAt(schema, '/m:l/go/input/own').type.target).toBe(nodeAt(schema, '/m:l/k'));
    expect(nodeAt(schema, '/m:u').type.members[1].target).toBe(nodeAt(schema, '/m:l/v'));
    expect(nodeAt(schema, '/m:which').default).toBe(7);
  });
});

describe('extensions', () => {
  it('are kept on their node, whatever they hold', () => {
    const schema = compile(`extension note { argument text; } extension flag;
      leaf a { type string; m:note "hi" { leaf ignored; anything goes; } m:flag; }`);
    expect(nodeAt(schema, '/m:a').extensions).toEqual([
      { module: 'm', name: 'note', argument: 'hi' },
      { module: 'm', name: 'flag', argument: undefined },
    ]);
  });

  it('define annotations (RFC 7952)', () => {
    const schema = compile(
      `import ietf-yang-metadata { prefix md; } md:annotation age { type uint8; }`,
    );
    expect(schema.moduleNamed('m')!.annotations.get('age')?.type.kind).toBe('uint8');
  });

  it('define yang-data and structures outside the datastore (RFC 8040, RFC 8791)', () => {
    const sx = 'import ietf-yang-structure-ext { prefix sx; }';
    const schema = schemaOf(
      moduleOf(
        'm',
        `${sx} import ietf-restconf { prefix rc; }
         rc:yang-data note { container letter { list line { leaf text { type string; } } } }
         sx:structure book { leaf title { type string; } leaf same { type leafref { path /book/title; } } }`,
      ),
      moduleOf(
        'more',
        `${sx} ${importOf('m')} sx:augment-structure /m:book { leaf year { type uint16; } }`,
      ),
    );
    expect(schema.root.children).toEqual([]);
    const [note, book] = schema.templates;
    expect([note.kind, note.name, ...namesOf(note.root.children)]).toEqual([
      'yang-data',
      'note',
      'letter',
    ]);
    expect(namesOf(book.root.dataChild('m', 'book').children)).toEqual(['title', 'same', 'year']);
  });
});
