import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { loadSchema } from '../../yang/files/load-schema.js';
import { breaksBetween as allBreaksBetween } from '../../yang/revisions/compare.js';
import { type Outline, outlineOf } from '../../yang/revisions/outline.js';
import { PROJECT } from '../support/needs.js';
import { OFFERED, recordedLines } from './record-files.js';
import { parseOutline, printOutline } from './schema/outline-text.js';
import { revisionBreaks, revisionLine, revisionLines } from './schema/revisions.js';
import { servedOutline } from './schema/served.js';

/** As `yangway check --against` finds them. What harms nobody passes, and what is in doubt fails. */
const breaksBetween = (before: Outline, after: Outline) =>
  allBreaksBetween(before, after)
    .filter(({ harm }) => harm !== 'formal')
    .map(({ path, what }) => `${path}: ${what}`);

it('keeps the released nodes and types of the served modules', async () => {
  const files = readdirSync(join(OFFERED, 'schema'));
  const released = parseOutline(files.flatMap((file) => recordedLines(`schema/${file}`)));
  expect(released).toHaveProperty('ietf-interfaces.children.interfaces');
  expect(breaksBetween(released, await servedOutline(PROJECT))).toEqual([]);
});

it('gives each module that has changed a new revision', () => {
  expect(revisionBreaks(recordedLines('revisions.txt'), revisionLines(PROJECT))).toEqual([]);
});

const RELEASED = `module m {
  yang-version 1.1; namespace "urn:m"; prefix m;
  description "Two lines.";
  revision 2026-01-01;
  feature fast;
  identity kind; identity red { base kind; }
  container top {
    leaf size { type uint8 { range "1..10 | 20"; } default 5; units m; }
    leaf count { type int8; }
    leaf name { type string { length 1..9; pattern '[a-z]+'; } }
    leaf mode { type enumeration { enum on; enum off; } }
    leaf either { type union { type boolean; type decimal64 { fraction-digits 2; } } }
    leaf colour { type identityref { base kind; } }
    leaf first { type leafref { path ../item/id; require-instance false; } }
    list item { key id; max-elements 9; leaf id { type string; } leaf tag { type string; } }
    choice how { leaf a { type empty; } }
  }
  rpc reset { input { leaf delay { type uint8; } } output { leaf done { type boolean; } } }
  notification alarm { leaf text { type string; } }
}`;

function edited(from: string, to: string): string {
  expect(RELEASED).toContain(from);
  return RELEASED.replace(from, to);
}

describe('the comparison of schemas', () => {
  const outline = (text: string) => outlineOf(loadSchema({ sources: [{ text }] }));
  const recorded = parseOutline(printOutline(outline(RELEASED)).trimEnd().split('\n'));
  const breaksOf = (from: string, to: string) => breaksBetween(recorded, outline(edited(from, to)));

  it.each([
    ['leaf count { type int8; }', '', 'm:top/count: the leaf is gone'],
    ['leaf count', 'leaf-list count', 'm:top/count: the leaf is now a leaf-list'],
    ['type int8;', 'type string;', 'm:top/count: the type int8 is now string'],
    ['int8; }', 'int8; config false; }', 'm:top/count: it is now state'],
    ['int8; }', 'int8; mandatory true; }', 'm:top/count: it is now mandatory'],
    ['int8; }', 'int8; must ". > 1"; }', 'm:top/count: must ". > 1" is new'],
    ['int8; }', 'int8; when "../name"; }', 'm:top/count: when "../name" is new'],
    ['type int8;', 'type int8 { range 0..max; }', 'm:top/count: the range was'],
    ['1..10 | 20', '1..10', 'm:top/size: the range was 1..10 | 20..20 and is 1..10'],
    ['default 5', 'default 6', 'm:top/size: default was 5 and is 6'],
    ['units m', 'units km', 'm:top/size: units was m and is km'],
    ['length 1..9', 'length 2..9', 'm:top/name: the length was 1..9 and is 2..9'],
    ['[a-z]+', '[a-y]+', 'm:top/name: the pattern [a-y]+ is new'],
    ['enum off;', '', 'm:top/mode: the enum off=1 is gone'],
    ['type boolean; type dec', 'type dec', 'm:top/either: the type boolean is now decimal64'],
    ['digits 2', 'digits 1', 'm:top/either: fraction-digits was 2 and is 1'],
    ['identityref { base kind', 'identityref { base red', 'm:top/colour: the base m:red is new'],
    ['require-instance false;', '', 'm:top/first: it now requires an instance'],
    ['key id', 'key "id tag"', 'm:top/item: key was id and is id tag'],
    ['key id', 'key id; unique tag', 'm:top/item: unique "tag" is new'],
    ['max-elements 9', 'max-elements 8', 'm:top/item: max-elements was 9 and is 8'],
    ['max-elements 9', 'min-elements 1', 'm:top/item: min-elements was not set and is 1'],
    ['top {', 'top { presence p;', 'm:top: presence was not set and is true'],
    ['top {', 'top { container c { anydata d { mandatory true; } }', 'm:top/c: it is new and'],
    ['input {', 'input { anydata d { mandatory true; }', 'm:reset/input/d: it is new and'],
    ['leaf done', 'leaf over', 'm:reset/output/done: the leaf is gone'],
    ['rpc reset', 'rpc clear', 'm:reset: the rpc is gone'],
    ['notification alarm', 'notification bell', 'm:alarm: the notification is gone'],
    ['feature fast;', '', 'm:feature(fast): the feature is gone'],
    ['identity red', 'identity blue', 'm:identity(red): the identity is gone'],
    ['red { base kind; }', 'red;', 'm:identity(red): the base m:kind is gone'],
    ['urn:m', 'urn:n', 'm: namespace was urn:m and is urn:n'],
  ])('fails when "%s" becomes "%s"', (from, to, message) => {
    expect(breaksOf(from, to)).toEqual([expect.stringContaining(message)]);
  });

  it.each([
    ['top {', 'top { leaf more { type string; }'],
    ['top {', 'top { container c { presence p; anydata d { mandatory true; } }'],
    ['top {', 'top { container c { anydata d { config false; mandatory true; } }'],
    ['how {', 'how { leaf b { type empty; mandatory true; }'],
    ['output {', 'output { anydata d { mandatory true; }'],
    ['1..10 | 20', '0..4 | 5..30'],
    ['type int8;', 'type int8; default 1;'],
    ['type int8;', 'type union { type int8; type string; }'],
    ["length 1..9; pattern '[a-z]+';", ''],
    ['enum off;', 'enum off; enum auto;'],
    ['max-elements 9;', ''],
    ['feature fast;', 'feature fast; feature safe; identity blue { base kind; } rpc stop;'],
  ])('passes when "%s" becomes "%s"', (from, to) => {
    expect(breaksOf(from, to)).toEqual([]);
  });
});

it.each([
  ['Two lines.', 'Three lines.', ['m has changed, and needs a revision after 2026-01-01']],
  [
    'feature',
    'revision 2025-01-01; feature',
    ['m has changed, and needs a revision after 2026-01-01'],
  ],
  ['2026-01-01', '2026-02-02', ['m has lost its revision 2026-01-01']],
  ['module m', 'module n', ['m is gone']],
  ['revision', 'feature safe; revision 2026-02-02; revision', []],
  ['"Two lines."', '// A comment\n "Two\n   " + \'lines.\'', []],
])('judges the revisions when "%s" becomes %j', (from, to, breaks) => {
  expect(revisionBreaks([revisionLine(RELEASED)], [revisionLine(edited(from, to))])).toEqual(
    breaks,
  );
});
