import { describe, expect, it } from 'vitest';
import { parseYang } from '../../../yang/syntax/parse.js';
import { Problems } from '../../../yang/syntax/problems.js';

function parse(text: string) {
  const problems = new Problems();
  const root = parseYang({ text, file: 'm.yang' }, problems);
  const faults = problems
    .sorted()
    .map(({ position, message }) => `${position?.line}:${position?.column} ${message}`);
  return { root, faults };
}

const argumentOf = (text: string) => parse(`module m {\nd ${text};}`).root?.children[0].argument;

describe('strings (RFC 7950 6.1.3)', () => {
  it.each([
    ['hello', 'hello'],
    [`"hel" + 'lo'`, 'hello'],
    [`"a" /* + "b" */ + // "c"\n "d"`, 'ad'],
    [String.raw`"\n\t\"\\"`, '\n\t"\\'],
    [String.raw`'\n"'`, '\\n"'],
    [String.raw`a\n`, 'a\\n'],
    ['"// /* kept */"', '// /* kept */'],
    ['urn:a/b// comment\n', 'urn:a/b'],
    ['"first  \n   second\n     third"', 'first\nsecond\n  third'],
    ['"first\n\tsecond"', 'first\n     second'],
    [String.raw`"a\t` + '\n' + String.raw`\tb"`, 'a\t\n\tb'],
    ["'first  \n   second'", 'first  \n   second'],
    ['"first\r\n   second"', 'first\nsecond'],
    ['""', ''],
  ])('reads %j', (text, expected) => {
    expect(argumentOf(text)).toBe(expected);
  });

  it('keeps an unknown escape in YANG 1, and refuses it in YANG 1.1', () => {
    expect(argumentOf(String.raw`"\d"`)).toBe('\\d');
    expect(parse(String.raw`module m { yang-version 1.1; d "a\d"; }`).faults).toEqual([
      expect.stringMatching(/^1:34 A backslash must be followed by/),
    ]);
  });
});

describe('statements', () => {
  it('have the positions of their keyword and argument', () => {
    const { root } = parse('\uFEFFmodule m {\r\n  /* a\r\n */ leaf\r\n x { input; } }');
    const [leaf] = root!.children;
    expect(leaf.position).toEqual({ file: 'm.yang', line: 3, column: 5 });
    expect(leaf.argumentPosition).toEqual({ file: 'm.yang', line: 4, column: 2 });
    expect(leaf.children[0].argumentPosition).toBeUndefined();
  });

  it('go on after a missing semicolon', () => {
    expect(parse('module m {\n prefix m\n leaf a { type string }\n}').faults).toEqual([
      '2:9 A ";" is missing at the end of this "prefix" statement.',
      '3:16 A ";" is missing at the end of this "type" statement.',
    ]);
  });

  it.each([
    ['', '1:1 The file is empty'],
    ['<module/>', '1:1 This is XML'],
    ['leaf a;', '1:1 Expected "module" or "submodule", found "leaf"'],
    ['module m {\n leaf a {', '2:2 The "{" of this "leaf" is never closed'],
    ['module m { } }', '1:14 Text follows the end of the module'],
    ['module m { d "a; }', '1:14 This string is never closed'],
    ['module m { /* }', '1:12 This comment is never closed'],
    ['module m { d "a" + b; }', '1:20 A quoted string must follow "+"'],
    ['module m { d two words; }', '1:18 Expected ";" or "{" after the "d" of line 1'],
    ['module m { d"a"; }', '1:12 Expected a keyword'],
    ['module m {\u00A0d a; }', '1:11 Expected a keyword, found the invisible character U+00A0'],
    ['module m { ; }', '1:12 Expected a keyword, found ";"'],
    [`module m { d kg'; }`, `1:14 An argument that contains ' must be quoted`],
    ['module m { yang-version 1.1; d "\x07"; }', '1:33 The character U+0007 is not allowed'],
  ])('refuse %j', (text, fault) => {
    expect(parse(text).faults).toEqual([expect.stringContaining(fault)]);
  });
});
