import { describe, expect, it } from 'vitest';
import { formatPath } from '../../../yang/data/path.js';
import { branchToObject } from '../../../yang/json/objects.js';
import type { Cursor } from '../../../yang/xpath/cursor.js';
import { evaluate, selectNodes } from '../../../yang/xpath/evaluate.js';
import { withDefaults } from '../../../yang/xpath/with-defaults.js';
import { expression, treeOf } from './sample.js';

function valueOf(text: string, tree = treeOf()) {
  const [top] = tree.children(tree.root);
  const value = evaluate(expression(text), tree, top);
  return Array.isArray(value) ? value.map((node) => node.value ?? node.element?.name) : value;
}

const table = (name: string, rows: [string, unknown][]) =>
  describe(name, () => {
    it.each(rows)('%s', (text, expected) => {
      expect(valueOf(text)).toEqual(expected);
      expect(valueOf(text, treeOf({ indexed: true }))).toEqual(expected);
    });
  });

table('the examples of XPath 1.0', [
  ['5 mod 2', 1],
  ['5 mod -2', 1],
  ['-5 mod 2', -1],
  ['3 > 2 > 1', false],
  ['substring-before("1999/04/01", "/")', '1999'],
  ['substring-after("1999/04/01", "19")', '99/04/01'],
  ['substring("12345", 2)', '2345'],
  ['substring("12345", 1.5, 2.6)', '234'],
  ['substring("12345", 0, 3)', '12'],
  ['substring("12345", 0 div 0, 3)', ''],
  ['substring("12345", 1, 0 div 0)', ''],
  ['substring("12345", -42, 1 div 0)', '12345'],
  ['substring("12345", -1 div 0, 1 div 0)', ''],
  ['translate("bar", "abc", "ABC")', 'BAr'],
  ['translate("--aaa--", "abc-", "ABC")', 'AAA'],
]);

table('numbers and strings', [
  ['1 + 2 * 3 - 4 div 8', 6.5],
  ['round(2.5) + round(-2.5)', 1],
  ['floor(-1.5) + ceiling(1.2)', 0],
  ['number(" -1.50 ")', -1.5],
  ['number("1e3")', NaN],
  ['number("")', NaN],
  ['number("0x10")', NaN],
  ['string(1 div 0)', 'Infinity'],
  ['string(-0)', '0'],
  ['string(1500000000000000000000000)', '1500000000000000000000000'],
  ['string(-0.00000015)', '-0.00000015'],
  ['boolean(0 div 0)', false],
  ['string-length("a😀")', 2],
  ['substring("😀ab", 2, 1)', 'a'],
  ['translate("aa", "aa", "xy")', 'xx'],
  ['normalize-space("  a \t b\u00a0 ")', 'a b\u00a0'],
  ['concat(1, true(), uplink)', '1trueb'],
  ['starts-with("abc", "ab") and contains("abc", "")', true],
  ['substring-before("abc", "x")', ''],
]);

table('comparisons', [
  ['"1" = 1.0', true],
  ['"1" = "1.0"', false],
  ['"a" < "b"', false],
  ['2 = true()', true],
  ['port/mtu = 9000', true],
  ['port/mtu != 9000', true],
  ['9000 > port/mtu', true],
  ['9000 < port/mtu', false],
  ['port/mtu < probe', false],
  ['port/mtu > port/mtu', true],
  ['port/name = order', true],
  ['port/name != port/name', true],
  ['uplink != uplink', false],
  ['extra = ""', false],
  ['extra != ""', false],
  ['extra = false()', true],
  ['on = ""', true],
]);

table('axes and positions', [
  ['order', ['z', 'm', 'a']],
  ['order[2]', ['m']],
  ['order[last()]', ['a']],
  ['order[position() > 1][1]', ['m']],
  ['order[3]/preceding-sibling::order', ['z', 'm']],
  ['order[3]/preceding-sibling::order[1]', ['m']],
  ['(order[3]/preceding-sibling::order)[1]', ['z']],
  ['order[1]/following-sibling::*[1]', ['m']],
  ['order[. = "a"] | order[. = "z"] | order[1]', ['z', 'a']],
  ['uplink | port[1]/name', ['a', 'b']],
  ['port/..', ['top']],
  ['port[1]/mtu/ancestor::*', ['top', 'port']],
  ['port[1]/mtu/ancestor-or-self::*[1]', [9000]],
  ['port[2]/name/preceding::mtu', [9000]],
  ['port[2]/name/following::mtu', [1500, 1500]],
  ['//hop', [1, 2, 1]],
  ['count(//*[self::hop][1])', 3],
  ['count(uplink/text()) + count(on/text())', 1],
  ['uplink/text()/..', ['b']],
  ['string(route[2])', 'x2'],
  ['@* | namespace::* | comment() | id("a")', []],
  ['sum(port/mtu)', 12000],
  ['count(port) + count(port/name) + count(probe)', 8],
  ['m:*', ['yes']],
  ['count(on) + count(m:on)', 2],
  ['concat(name(m:on), " ", local-name(), " ", namespace-uri())', 'm:on top urn:sample'],
]);

table('lookups', [
  ['port[name = current()/uplink]/mtu', [1500]],
  ['port[name = ../uplink]/mtu', [1500]],
  [`port[name = concat("it's ", '"c"')]/mtu`, [1500]],
  ['port[name = "b" or name = "a"]/name', ['a', 'b']],
  ['port[name = /s:top/order]/name', ['a']],
  ['port[mtu = 1500][1]/name', ['b']],
  ['port[2][name = "a"]', []],
  ['port[pairs = 4]/name', ['a', 'b']],
  ['route[net = "x"]/hop', [1, 2]],
  ['route[hop = 1 and net = "y"]/net', ['y']],
  ['route[net = "x"][hop = "01"]', []],
  ['route[net = "x"][hop = 01]/hop', [1]],
  ['probe[. = 443]', [443]],
]);

table('the functions of YANG', [
  [String.raw`re-match("1.22.333", "\d{1,3}\.\d{1,3}\.\d{1,3}")`, true],
  ['re-match("ab", "a")', false],
  ['deref(uplink)/../level', ['low']],
  ['deref(watched)', [9000]],
  ['deref(order)', []],
  ['port[derived-from(medium, "s:copper")]/name', ['a']],
  ['port[derived-from-or-self(medium, "s:copper")]/name', ['a', 'b']],
  ['derived-from(either, "s:medium")', true],
  ['port[medium = "s:copper"]/name', ['b']],
  ['string(port/medium)', 's:cat6'],
  ['enum-value(port/level)', 7],
  ['enum-value(uplink)', NaN],
  ['port[bit-is-set(flags, "up")]/name', ['b']],
]);

describe('defaults', () => {
  it('are those of the chosen case, of true conditions and of parents that exist', () => {
    const tree = treeOf({ state: false }, { port: [{ name: 'a' }], timers: { daily: [null] } });
    expect(branchToObject(withDefaults(tree))).toEqual({
      'sample:top': {
        port: [{ name: 'a', mtu: 1500 }],
        probe: [80, 443],
        timers: { daily: [null], at: '01:00' },
      },
    });
  });

  it('show through absent containers, and are marked', () => {
    const nodes = selectNodes(expression('/s:top/timers/* | //load | //size'), treeOf({}, {}));
    expect(nodes.map((node) => [formatPath(node.path), node.value, node.isImplied])).toEqual([
      ['/sample:top/timers/every', 30, true],
      ['/sample:top/load', 9, true],
    ]);
  });
});

describe('hidden nodes', () => {
  const hiding = (isHidden: (node: Cursor) => boolean) =>
    treeOf({ isVisible: (node) => !isHidden(node) });

  it.each([
    ['port[name = "a"]', []],
    ['count(port)', 2],
    ['port[1]/name', ['b']],
    ['deref(watched)', []],
    ['contains(., "9000")', false],
  ])('are not found by %s', (text, expected) => {
    expect(
      valueOf(
        text,
        hiding(({ key, schema }) => key === 'a' && schema.kind === 'list'),
      ),
    ).toEqual(expected);
  });

  it('do not give way to their default', () => {
    expect(
      valueOf(
        'port[1]/mtu',
        hiding(({ value }) => value === 9000),
      ),
    ).toEqual([]);
  });

  it('still decide which defaults are in use', () => {
    expect(
      valueOf(
        'port/pairs',
        hiding(({ element }) => element?.name === 'medium'),
      ),
    ).toEqual([4, 4]);
  });
});

describe('work', () => {
  const port = Array.from({ length: 5000 }, (_, index) => ({ name: `p${index}` }));
  const large = (budget: number) => treeOf({ budget }, { port, uplink: 'p4000' });

  it.each([
    'port[name = "p4000"]/mtu',
    'port[name = current()/uplink]/mtu',
    'deref(uplink)/../mtu',
    'count(port)',
    'not(port)',
  ])('does not grow with the list for %s', (text) => {
    expect(valueOf(text, large(30))).toEqual(valueOf(text, large(Infinity)));
  });

  it('is shared among the entries that ask for the same total', () => {
    expect(valueOf('count(port[sum(../port/mtu) = 7500000])', large(100_000))).toBe(5000);
  });

  it('ends at the budget', () => {
    expect(() => valueOf('//*[count(following::*) > 0]', large(100_000))).toThrow(
      expect.objectContaining({
        diagnostics: [expect.objectContaining({ tag: 'resource-denied' })],
      }),
    );
  });
});

it.each([
  ['count(port)', 'gives a number, not a node-set'],
  ['"a"/b', 'has a string where a node-set is needed'],
  ['*[sum(1)]', 'has a number where a node-set is needed'],
])('refuses to select by %s', (text, message) => {
  expect(() => selectNodes(expression(text), treeOf())).toThrow(message);
});
