import { branchFromObject } from '../../../yang/json/objects.js';
import { AccessibleTree } from '../../../yang/xpath/accessible-tree.js';
import type { TreeOptions } from '../../../yang/xpath/navigable-tree.js';
import { expressionOf } from '../../../yang/xpath/evaluate.js';
import { schemaOf } from '../../support/schema.js';

export const schema = schemaOf(
  `module sample { yang-version 1.1; namespace urn:sample; prefix s;
    identity medium; identity copper { base medium; } identity cat6 { base copper; }
    container top {
      list port {
        key name;
        leaf name { type string; }
        leaf mtu { type uint16; default 1500; }
        leaf medium { type identityref { base medium; } }
        leaf level { type enumeration { enum low { value 3; } enum high { value 7; } } }
        leaf flags { type bits { bit up; bit upper; } }
        leaf pairs { when "derived-from-or-self(../medium, 'copper')"; type uint8; default 4; }
      }
      list route { key "net hop"; leaf net { type string; } leaf hop { type uint8; } }
      leaf-list order { type string; ordered-by user; }
      leaf-list probe { type uint16; default 80; default 443; }
      leaf uplink { type leafref { path "../port/name"; } }
      leaf watched { type instance-identifier; }
      leaf either { type union { type uint8; type identityref { base medium; } type string; } }
      leaf on { type empty; }
      container timers {
        choice how {
          default every;
          leaf every { type uint8; default 30; }
          case daily { leaf daily { type empty; } leaf at { type string; default "01:00"; } }
        }
      }
      container extra { presence on; leaf size { type uint8; default 1; } }
      leaf load { config false; type uint8; default 9; }
    }
  }`,
  `module more { yang-version 1.1; namespace urn:more; prefix m; import sample { prefix s; }
    augment /s:top { leaf on { type string; } }
  }`,
);

const TOP = {
  port: [
    { name: 'a', mtu: 9000, medium: 'sample:cat6', level: 'high', flags: 'upper' },
    { name: 'b', medium: 'sample:copper', level: 'low', flags: 'up' },
    { name: `it's "c"` },
  ],
  route: [
    { net: 'x', hop: 1 },
    { net: 'x', hop: 2 },
    { net: 'y', hop: 1 },
  ],
  order: ['z', 'm', 'a'],
  uplink: 'b',
  watched: "/sample:top/port[name='a']/mtu",
  either: 'sample:cat6',
  on: [null],
  'more:on': 'yes',
};

export function treeOf(options: TreeOptions = {}, top: object = TOP) {
  const root = branchFromObject(schema, schema.root, { 'sample:top': top });
  return new AccessibleTree(schema, root, options);
}

export const expression = (text: string) =>
  expressionOf(text, (prefix) => schema.modules.find((module) => module.prefix === prefix));
