import { execFileSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { loadSchema } from '../../../yang/files/load-schema.js';
import { formatTree } from '../../../yang/tree/format-tree.js';
import { describeNeeding } from '../../support/describe-needing.js';
import { program, shared, sharedPath } from '../../support/needs.js';
import { schemaOf } from '../../support/schema.js';
import { importOf, moduleOf } from '../compiler/modules.js';

const base = moduleOf(
  'base',
  `${importOf('ietf-yang-schema-mount')} feature f;
   container top { presence "on";
     list item { key "id"; leaf id { type uint8; } leaf-list tag { type string; if-feature f; }
       action reset { input { leaf hard { type empty; } } } }
     choice how { leaf manual { type leafref { path "/base:top/base:item/base:id"; } } }
     container mounted { ietf-yang-schema-mount:mount-point root; }
     leaf old { type string; status obsolete; config false; mandatory true; } }
   rpc ping { output { anydata reply; } }
   notification gone { leaf why { type string; status deprecated; } }`,
);
const more = moduleOf(
  'more',
  `${importOf('base')} import ietf-yang-structure-ext { prefix sx; }
   augment /base:top/base:item { leaf note { type string; } }
   sx:structure letter { leaf text { type string; } }`,
);
const mount = moduleOf('ietf-yang-schema-mount', 'extension mount-point { argument label; }');

describe('a tree diagram', () => {
  const schema = schemaOf(mount, base, more);

  it('has the sections, flags and marks of RFC 8340', () => {
    expect(formatTree(schema)).toBe(`module: ietf-yang-schema-mount

module: base
  +--rw top!
     +--rw item* [id]
     |  +--rw id           uint8
     |  +--rw tag*         string {f}?
     |  +--rw more:note?   string
     |  +---x reset
     |     +---w input
     |        +---w hard?   empty
     +--rw (how)?
     |  +--:(manual)
     |     +--rw manual?   -> /top/item/id
     +--mp mounted
     o--ro old             string

  rpcs:
    +---x ping
       +--ro output
          +--ro reply?   <anydata>

  notifications:
    +---n gone
       x--ro why?   string

module: more

  augment /base:top/base:item:
    +--rw note?   string

  structure letter:
    +-- text?   string
`);
  });

  it('can show one subtree, to a depth', () => {
    expect(formatTree(schema, { subtree: '/base:top/item/reset', depth: 2 })).toBe(`module: base
  +--rw top!
     +--rw item* [id]
        +---x reset
           +---w input
              ...
`);
    expect(() => formatTree(schema, { subtree: '/base:top/itme' })).toThrow('Did you mean "item"?');
  });
});

describeNeeding([shared, program('yanglint', 'libyang2-tools')], 'beside yanglint', () => {
  const ietf = sharedPath('yang-corpus', 'ietf');

  /** Each data node with its ancestors. Their order, and the features of a `uses`, may differ. */
  function dataNodes(diagram: string): string[] {
    const ancestors: string[] = [];
    return diagram
      .split('\n\n')[0]
      .split('\n')
      .flatMap((line) => {
        const [, margin, node] = /^([ |]*)([+xo]--.*)/.exec(line) ?? [];
        if (!node) return [];
        ancestors.length = (margin.length - 2) / 3;
        // yanglint marks a case as optional, and gives a notification's nodes no flags.
        const plain = node
          .replace(/ \{.*|-> .*|[<>]|(?<=:\(.*\))\?/g, '')
          .replace('---- ', '--ro ');
        ancestors.push(plain.replace(/\s+/g, ' '));
        return ancestors.join(' / ');
      })
      .sort();
  }

  it.each([
    'ietf-system@2014-08-06',
    'ietf-routing@2018-03-13',
    'ietf-alarms@2019-09-11',
    'ietf-routing-policy@2021-10-11',
    'ietf-hardware@2018-03-13',
    'ietf-access-control-list@2019-03-04',
  ])('the data nodes of %s are the same', (name) => {
    const file = `${ietf}/${name}.yang`;
    const theirs = execFileSync('yanglint', ['-f', 'tree', '-p', ietf, file], {
      encoding: 'utf8',
      stdio: 'pipe',
    });
    const ours = dataNodes(formatTree(loadSchema({ files: [file] })));
    expect(ours.length).toBeGreaterThan(20);
    expect(ours).toEqual(dataNodes(theirs));
  });
});
