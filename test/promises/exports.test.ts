import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { PROJECT } from '../support/needs.js';
import { exportBreaks } from './exports/compare-exports.js';
import { entryPointsOf, packageFacts, programOf } from './exports/entry-points.js';
import { lostFacts } from './facts/facts.js';
import { OFFERED, recordedLines } from './record-files.js';

const RECORDS = join(OFFERED, 'exports');

it('keeps the released entry points and their values in the built package', async () => {
  const lost = lostFacts(recordedLines('package.txt'), await packageFacts(PROJECT));
  expect(lost, 'no longer true').toEqual([]);
});

it('keeps the released exports and their types', () => {
  const sources = new Map(entryPointsOf(PROJECT).map(({ name, source }) => [name, source]));
  const pairs = readdirSync(RECORDS)
    .filter((file) => file.startsWith('yangway'))
    .map((file) => {
      const name = file.replace('.d.ts', '');
      return { name, released: join(RECORDS, file), today: sources.get(name) ?? 'missing.ts' };
    });
  expect(pairs).not.toEqual([]);
  expect(exportBreaks(pairs)).toEqual([]);
});

// A name that does not resolve would count as `any`, which everything fits.
it('has a record that compiles', () => {
  const files = readdirSync(RECORDS).map((file) => join(RECORDS, file));
  const program = programOf(files);
  const errors = files.flatMap((file) =>
    program.getSemanticDiagnostics(program.getSourceFile(file)),
  );
  expect(errors.map(({ messageText }) => messageText)).toEqual([]);
});

describe('the comparison of exports', () => {
  const RELEASED = `
    export interface Options { host: string; port?: number; onEvent?(event: { id: number }): void }
    export type Store = 'running' | 'candidate';
    export interface Session {
      readonly state: 'open' | 'closed';
      readonly id: number;
      lock(store: Store, tries?: number): Promise<string[]>;
      parse<Data = object>(text: string): Data;
    }
    export declare function connect(options: Options): Promise<Session>;
    export declare class Failure extends Error { constructor(code: string); readonly code: string }`;
  const BREAKS = [
    ['export declare function', 'declare function', '.connect: is gone'],
    ['export type Store', 'type Store', '.Store: is gone'],
    ['port?: number;', '', '.connect(options).port: is gone'],
    ['port?: number;', 'port: number;', '.connect(options).port: is now required'],
    ['port?: number;', 'port?: number; user: string;', '.connect(options).user: is now required'],
    ['{ id: number }', '{}', '.connect(options).onEvent(event).id: is gone'],
    ['lock(', 'hold(', '.connect().lock: is gone'],
    ['store: Store', "store: 'running'", '.connect().lock(store): can no longer be "candidate"'],
    [', tries?: number', '', '.connect().lock(tries): is gone'],
    ['tries?:', 'tries:', '.connect().lock(tries): is now required'],
    ['string[]', '(string | null)[]', '.connect().lock(): may now be null'],
    ["'closed'", "'closed' | 'lost'", '.connect().state: may now be "lost"'],
    ['readonly id:', 'readonly id?:', '.connect().id: may now be undefined'],
    ['readonly id: number', 'readonly id: bigint', '.connect().id: was number and is bigint'],
    [
      '<Data = object>(text: string): Data',
      '(text: string): object',
      '.connect().parse(): has lost a type parameter',
    ],
    [' extends Error', '', '.Failure().message: is gone'],
    ['(code: string)', "(code: 'a')", '.Failure(code): was string and is "a"'],
  ];
  const ADDITIONS = [
    ['export type', 'export declare const more: 1; export type'],
    ['port?: number;', 'port?: number | string; user?: string;'],
    ['host:', 'host?:'],
    ['{ id: number }', '{ id: number; time: Date }'],
    ['{ id: number })', '{ id: number }, count: number)'],
    ["'candidate'", "'candidate' | 'startup'"],
    ['tries?: number', 'tries?: number, signal?: AbortSignal'],
    ['readonly id: number;', 'readonly id: number; close(): void;'],
  ];

  // One program for all, since most of the time goes into reading the standard library.
  const path = (name: string) => join(import.meta.dirname, `${name}.ts`);
  const edits = [...BREAKS, ...ADDITIONS];
  let found: string[] | undefined;
  function breaksOf(edit: string[]): string[] {
    const texts = edits.map(([from, to], index) => [
      path(`m${index}`),
      `${RELEASED.replace(from!, to!)} export {};`,
    ]);
    found ??= exportBreaks(
      texts.map(([today], index) => ({ name: `${index}`, released: path('released'), today })),
      new Map([[path('released'), RELEASED], ...texts]),
    );
    expect(RELEASED).toContain(edit[0]);
    const name = `${edits.indexOf(edit)}`;
    return found
      .filter((each) => each.startsWith(`${name}.`))
      .map((each) => each.slice(name.length));
  }

  it.for(BREAKS)('fails when "%s" becomes "%s"', (edit) => {
    expect(breaksOf(edit)).toContain(edit[2]);
  });

  it.for(ADDITIONS)('passes when "%s" becomes "%s"', (edit) => {
    expect(breaksOf(edit)).toEqual([]);
  });
});
