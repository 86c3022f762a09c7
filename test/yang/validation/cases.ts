// Each case is a module's body and documents for it, with the errors that RFC 7950 asks for as
// "app-tag-or-tag path". yanglint is asked for its verdict on the same documents.

export interface Case {
  readonly name: string;
  readonly body: string;
  readonly content?: 'all';
  readonly documents: readonly (readonly [top: object, ...errors: string[]])[];
}

export const moduleOf = ({ body }: Pick<Case, 'body'>) =>
  `module m { yang-version 1.1; namespace urn:m; prefix p;
     identity kind; identity one { base kind; } identity two { base one; }
     container top { presence on; ${body} }
   }`;

const text = (...names: string[]) => names.map((name) => `leaf ${name} { type string; }`).join(' ');

export const CASES: readonly Case[] = [
  {
    name: 'a mandatory leaf, through a container without presence but not one with it',
    body: `container np { leaf a { type string; mandatory true; } }
           container p { presence on; anydata b { mandatory true; } }`,
    documents: [
      [{}, 'missing-element /np/a'],
      [{ np: { a: 'x' } }],
      [{ np: { a: 'x' }, p: {} }, 'missing-element /p/b'],
    ],
  },
  {
    name: 'a mandatory leaf in a case that is chosen, and in one that is not',
    body: `choice c {
             case x { leaf a { type string; mandatory true; } ${text('b')} }
             case y { ${text('d')} container e { leaf f { type string; mandatory true; } } }
           }`,
    documents: [
      [{}],
      [{ a: 'x' }],
      [{ b: 'x' }, 'missing-element /a'],
      [{ d: 'x' }, 'missing-element /e/f'],
      [{ e: { f: 'x' } }],
    ],
  },
  {
    name: 'mandatory choices, one inside another',
    body: `choice outer { mandatory true; ${text('a')}
             case x { ${text('b')} choice inner { mandatory true; ${text('c', 'd')} } } }`,
    documents: [
      [{}, 'missing-choice '],
      [{ a: 'x' }],
      [{ b: 'x' }, 'missing-choice '],
      [{ c: 'x' }],
      [{ a: 'x', c: 'x' }, 'bad-element /c'],
      [{ c: 'x', d: 'x' }, 'bad-element /d'],
    ],
  },
  {
    name: 'a false when lifts mandatory and min-elements',
    body: `${text('mode')}
           leaf a { when "../mode = 'a'"; type string; mandatory true; }
           container b { when "../mode = 'b'"; leaf-list c { type string; min-elements 1; } }
           choice d { when "mode = 'd'"; mandatory true; ${text('e')} }`,
    documents: [
      [{}],
      [{ mode: 'a' }, 'missing-element /a'],
      [{ mode: 'b' }, 'too-few-elements /b/c'],
      [{ mode: 'd' }, 'missing-choice '],
      [{ e: 'x' }, 'unknown-element /e'],
    ],
  },
  {
    name: 'min-elements and max-elements',
    body: `list l { key k; min-elements 1; max-elements 2; ${text('k')} }`,
    documents: [
      [{}, 'too-few-elements /l'],
      [{ l: [{ k: 'a' }, { k: 'b' }] }],
      [{ l: [{ k: 'a' }, { k: 'b' }, { k: 'c' }, { k: 'd' }] }, 'too-many-elements /l'],
    ],
  },
  {
    name: 'unique through a container, with a default',
    body: `list l { key k; unique "c/a b"; ${text('k')}
             container c { leaf a { type string; default x; } } ${text('b')} }`,
    documents: [
      [{ l: [{ k: 'p' }, { k: 'q' }] }],
      [
        {
          l: [
            { k: 'p', b: '1' },
            { k: 'q', b: '1', c: { a: 'y' } },
          ],
        },
      ],
      [
        {
          l: [
            { k: 'p', b: '1' },
            { k: 'q', b: '1', c: { a: 'x' } },
          ],
        },
        "data-not-unique /l[k='q']",
      ],
    ],
  },
  {
    name: 'unique through a choice',
    body: `list l { key k; unique "c/x/a"; ${text('k')} choice c { case x { ${text('a')} } ${text('b')} } }`,
    documents: [
      [
        {
          l: [
            { k: 'p', a: '1' },
            { k: 'q', b: '1' },
            { k: 'r', b: '1' },
          ],
        },
      ],
      [
        {
          l: [
            { k: 'p', a: '1' },
            { k: 'q', a: '1' },
          ],
        },
        "data-not-unique /l[k='q']",
      ],
    ],
  },
  {
    name: 'a must on an absent container without presence, and on defaults',
    body: `container c { must "a or ../b"; ${text('a')} } ${text('b')}
           leaf limit { type uint8; }
           leaf size { type uint8; default 5; must "not(. > ../limit)" { error-app-tag big; } }
           leaf-list sizes { type uint8; default 7; must "not(. > ../limit)"; }`,
    documents: [
      [{}, 'must-violation /c'],
      [{ b: 'x' }],
      [{ b: 'x', limit: 4, sizes: [1] }, 'big /size'],
      [{ b: 'x', limit: 6 }, "must-violation /sizes[.='7']"],
    ],
  },
  {
    name: 'a must on the entries of a list',
    body: `list l { key k; must "count(../l) < 3"; must "k != 'bad'"; ${text('k')} }`,
    documents: [
      [{ l: [{ k: 'a' }, { k: 'b' }] }],
      [{ l: [{ k: 'a' }, { k: 'bad' }] }, "must-violation /l[k='bad']"],
      [{ l: [{ k: 'a' }, { k: 'b' }, { k: 'c' }] }, "must-violation /l[k='a']"],
    ],
  },
  {
    name: 'the context node of a when on uses, on augment and on a case',
    body: `grouping g { container c { ${text('a')} ${text('on')} } } ${text('mode')}
           uses g { when "mode = 'u'"; augment c { when "on"; ${text('b')} } }
           choice h { case x { when "mode = 'c'"; ${text('d')} } }`,
    documents: [
      [{ mode: 'u', c: { a: 'x' } }],
      [{ c: { a: 'x' } }, 'unknown-element /c'],
      [{ mode: 'u', c: { b: 'x' } }, 'unknown-element /c/b'],
      [{ mode: 'u', c: { b: 'x', on: 'x' } }],
      [{ mode: 'c', d: 'x' }],
      [{ mode: 'u', d: 'x' }, 'unknown-element /d'],
    ],
  },
  {
    name: 'a when that reads a default, which has a when of its own',
    body: `${text('mode')} leaf a { when "../mode"; type uint8; default 1; }
           leaf b { when "../a = 1"; type string; }`,
    documents: [
      [{ mode: 'x', b: 'x' }],
      [{ b: 'x' }, 'unknown-element /b'],
      [{ mode: 'x', a: 2, b: 'x' }, 'unknown-element /b'],
    ],
  },
  {
    name: 'identities in conditions',
    body: `leaf k { type identityref { base kind; } }
           leaf a { when "../k = 'p:one'"; type string; }
           leaf b { when "derived-from(../k, 'one')"; type string; }`,
    documents: [
      [{ k: 'm:one', a: 'x' }],
      [{ k: 'm:one', b: 'x' }, 'unknown-element /b'],
      [{ k: 'm:two', a: 'x', b: 'x' }, 'unknown-element /a'],
    ],
  },
  {
    name: 'leafrefs to a key, to part of a key, to another leaf and to a default',
    body: `list l { key "a b"; ${text('a', 'b')} container c { leaf d { type uint8; default 1; } } }
           leaf a { type leafref { path "../l/a"; } }
           leaf b { type leafref { path "../l[a = current()/../a]/b"; } }
           leaf-list d { type leafref { path "/top/l/c/d"; } }
           leaf loose { type leafref { path "../l/a"; require-instance false; } }`,
    documents: [
      [{ loose: 'x' }],
      [{ l: [{ a: 'x', b: 'y' }], a: 'x', b: 'y', d: [1] }],
      [
        {
          l: [
            { a: 'x', b: 'y' },
            { a: 'z', b: 'w' },
          ],
          a: 'x',
          b: 'w',
        },
        'instance-required /b',
      ],
      [{ l: [{ a: 'x', b: 'y', c: { d: 2 } }], d: [1, 2] }, "instance-required /d[.='1']"],
    ],
  },
  {
    name: 'a leafref inside a union',
    body: `leaf-list l { type string; }
           leaf u { type union { type leafref { path "../l"; } type enumeration { enum none; } } }`,
    documents: [
      [{ u: 'none' }],
      [{ l: ['x'], u: 'x' }],
      [{ l: ['x'], u: 'y' }, 'instance-required /u'],
    ],
  },
  {
    name: 'an instance-identifier',
    body: `list l { key k; ${text('k')} leaf d { type uint8; default 1; } }
           leaf i { type instance-identifier; }
           leaf loose { type instance-identifier { require-instance false; } }`,
    documents: [
      [{ l: [{ k: 'x' }], i: "/m:top/l[k='x']/d", loose: "/m:top/l[k='y']" }],
      [{ l: [{ k: 'x' }], i: "/m:top/l[k='y']" }, 'instance-required /i'],
    ],
  },
  {
    name: 'state data, which sees configuration and is not seen by it',
    content: 'all',
    body: `leaf a { type uint8; must "not(../s)"; }
           leaf s { config false; type uint8; mandatory true; must ". = ../a"; }
           list rows { config false; leaf v { type leafref { path "../../s"; } } }`,
    documents: [
      [{ a: 1, s: 1, rows: [{ v: 1 }, { v: 1 }] }],
      [{ a: 1 }, 'missing-element /s'],
      [{ a: 1, s: 2 }, 'must-violation /s'],
      [{ a: 1, s: 1, rows: [{ v: 1 }, { v: 2 }] }, 'instance-required /rows[2]/v'],
    ],
  },
];
