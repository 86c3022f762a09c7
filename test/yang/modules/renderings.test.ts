import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { loadSchema } from '../../../yang/files/load-schema.js';
import { parseYang } from '../../../yang/syntax/parse.js';
import { Problems } from '../../../yang/syntax/problems.js';
import { all, argumentOf, revisionOf, type Statement } from '../../../yang/syntax/statement.js';
import { describeNeeding } from '../../support/describe-needing.js';
import { program, PROJECT, shared, sharedPath } from '../../support/needs.js';
import { definitionsOutline, schemaOutline } from './outline.js';

const FOLDER = join(PROJECT, 'yang/modules');
const SHORTEST_SENTENCE = 5;
const LONGEST_SHARED_RUN = 9;

const moduleFrom = (text: string) => ({ text, root: parseYang({ text }, new Problems())! });
const moduleAt = (path: string) => moduleFrom(readFileSync(path, 'utf8'));

const shipped = readdirSync(FOLDER).map((file) => {
  const ours = moduleAt(join(FOLDER, file));
  const properName = `${ours.root.argument}@${revisionOf(ours.root)}.yang`;
  const folder = file.startsWith('ietf-list-pagination')
    ? 'specs/draft-modules'
    : 'yang-corpus/ietf';
  return { file, properName, ours, publishedPath: sharedPath(folder, properName) };
});

/** Imports come from our modules on both sides, and each of those has its own proof. */
const compiled = ({ text, root }) =>
  schemaOutline(loadSchema({ sources: [{ text }, ...submodulesOf(root)] }), root.argument);

/** Only a published module has any. */
const submodulesOf = (root: Statement) =>
  all(root, 'include').map((include) => {
    const file = `${include.argument}@${argumentOf(include, 'revision-date')}.yang`;
    return { text: readFileSync(sharedPath('yang-corpus/ietf', file), 'utf8') };
  });

/** Its descriptions' sentences, and each long run of words in them, whatever the case and marks. */
function phrasesOf({ keyword, argument, children }: Statement): string[] {
  if (keyword !== 'description' && keyword !== 'presence') return children.flatMap(phrasesOf);
  return argument.split(/\.(?:\s|$)/).flatMap((sentence) => {
    const words = sentence.toLowerCase().match(/[a-z\d][\w-]*/g) ?? [];
    const runs = words
      .slice(LONGEST_SHARED_RUN)
      .map((_, at) => words.slice(at, at + LONGEST_SHARED_RUN + 1));
    return words.length < SHORTEST_SENTENCE ? [] : [words, ...runs].map((run) => run.join(' '));
  });
}

const copiedPhrases = (ours: Statement, published: Statement) => {
  const theirs = new Set(phrasesOf(published));
  return phrasesOf(ours).filter((phrase) => theirs.has(phrase));
};

/** The one place where a rendering, for yangcli's sake, has a typedef's content for its name. */
const spelledOut = (text: string) =>
  text.replace(
    /type stream-ref \{(?=\s*require-instance)/,
    'type leafref { path "/sn:streams/sn:stream/sn:name";',
  );

describe.each(shipped)('$file', ({ file, properName, ours }) => {
  it('is named after its module and revision', () => {
    expect(file).toBe(properName);
  });

  if (file.startsWith('yangway-')) return;
  it('says that it is a rendering, and of what', () => {
    const header = `${ours.text.slice(0, ours.text.search(/^module/m))} ${argumentOf(ours.root, 'description')}`;
    expect(header).toMatch(/rendering/);
    expect(header).toMatch(/RFC\s+\d+|draft-/);
  });
});

describeNeeding([shared], 'renderings of published modules', () => {
  const renderings = shipped.filter(({ publishedPath }) => existsSync(publishedPath));

  it('include the base modules', () => {
    expect(renderings.map(({ file }) => file)).toContain('ietf-inet-types@2013-07-15.yang');
  });

  describe.each(renderings)('$file', ({ ours, publishedPath }) => {
    const published = moduleFrom(spelledOut(readFileSync(publishedPath, 'utf8')));

    it('compiles to the same schema', () => {
      expect(compiled(ours)).toEqual(compiled(published));
    });

    it('offers the same definitions to other modules', () => {
      expect(definitionsOutline(ours.root)).toEqual(definitionsOutline(published.root));
    });

    it('has descriptions of its own', () => {
      expect(copiedPhrases(ours.root, published.root)).toEqual([]);
    });
  });
});

describeNeeding([program('yanglint', 'libyang2-tools')], 'yanglint', () => {
  it.each(shipped)('accepts $file', ({ file }) => {
    const { status, stderr } = spawnSync('yanglint', ['-p', FOLDER, join(FOLDER, file)]);
    expect({ status, errors: String(stderr).match(/^.*\berr\b.*$/gim) }).toEqual({
      status: 0,
      errors: null,
    });
  });
});

describe('the comparison', () => {
  const text = `module m { namespace urn:m; prefix m;
    typedef t { type int8 { range 1..9; } }
    grouping g { leaf unused { type string; mandatory true; } }
    list l { key a; unique b; must "a > 1";
      description "One entry for each thing that exists.";
      leaf a { type t; } leaf b { type string { pattern 'x+'; } default x; } leaf c { type int8; }
      leaf r { type leafref { path ../a; } } } }`;
  const original = moduleFrom(text);
  const meaning = (module) => [compiled(module), definitionsOutline(module.root)];

  it.each([
    ['1..9', '1..8'],
    ['mandatory true', 'mandatory false'],
    ['unique b', 'unique c'],
    ['a > 1', 'a > 2'],
    ["'x+'", "'x*'"],
    ['default x', 'default xx'],
    ['../a', '../c'],
  ])('notices %s becoming %s', (from, to) => {
    expect(meaning(moduleFrom(text.replace(from, to)))).not.toEqual(meaning(original));
  });

  it('overlooks prose and spacing, but finds a copied sentence', () => {
    const reworded = moduleFrom(text.replace('a > 1', 'a>1').replace('"One', '"Things. one'));
    expect(meaning(reworded)).toEqual(meaning(original));
    expect(copiedPhrases(reworded.root, original.root)).toEqual([
      'one entry for each thing that exists',
    ]);
  });
});
