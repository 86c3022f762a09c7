// RFC 7950 11. test/promises/schema.test.ts has the rules for single nodes and types.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { checkAgainst } from '../../../agent/cli/schema/against.js';
import { runCli } from '../../support/cli.js';
import { scratchFolder } from '../../support/scratch.js';

const OLD = `module m { yang-version 1.1; namespace "urn:m"; prefix m;
  import ietf-interfaces { prefix if; }
  revision 2026-01-01;
  extension mark; feature fast;
  typedef level { type uint8 { range 1..9; } }
  grouping spare { leaf g { type string; } } grouping rows { list row { leaf r { type string; } } }
  augment /if:interfaces/if:interface { leaf extra { type string; } }
  container top {
    leaf a { type int8; must "../m:b != 'x'"; } leaf b { type string { pattern '[a-z]'; } }
    leaf mode { type enumeration { enum on; enum off; } status deprecated; }
    leaf needed { if-feature fast; type string; mandatory true; }
    leaf seen { config false; type string; }
  }
  rpc reset { input { leaf x { type string; } leaf y { type string; } } }
}`;
const NEW = OLD.replace('revision', 'revision 2026-02-02; revision');

function folders(before: Record<string, string>, after: Record<string, string>) {
  const home = scratchFolder();
  return [before, after].map((modules, at) => {
    const folder = join(home, String(at));
    mkdirSync(folder);
    for (const [name, text] of Object.entries(modules))
      writeFileSync(join(folder, `${name}.yang`), text);
    return folder;
  });
}

function verdictOn(text: string) {
  const [older, newer] = folders({ m: OLD }, { m: text });
  const { errors, warnings } = checkAgainst([older!], [newer!], {});
  return [
    ...errors.map(({ message }) => message),
    ...warnings.map(({ message }) => `? ${message}`),
  ];
}

const BOTH = 'This breaks clients and stored data.';
const NOTHING = 'RFC 7950 11 forbids this, though it breaks nothing.';
const IMPORTERS = 'This breaks importing modules.';

it.each([
  [
    'leaf extra',
    'leaf other',
    `/ietf-interfaces:interfaces/interface/m:extra: the leaf is gone. ${BOTH}`,
  ],
  ['type int8', 'type int16', '/m:top/a: the type int8 is now int16. This breaks clients.'],
  ['type int8', 'type int64', `/m:top/a: the type int8 is now int64. ${BOTH}`],
  ['leaf seen', 'leaf heard', '/m:top/seen: the leaf is gone. This breaks clients.'],
  [
    'enum on; enum off;',
    'enum on; enum new; enum off;',
    '/m:top/mode: the enum off=1 is now off=2. This breaks clients.',
  ],
  ['type int8;', 'type int8; if-feature fast;', `/m:top/a: if-feature "fast" is new. ${BOTH}`],
  [
    'if-feature fast; type',
    'type',
    `/m:top/needed: it is mandatory, and no longer depends on "fast". ${BOTH}`,
  ],
  [
    'top {',
    'top { anydata d { if-feature fast; mandatory true; }',
    `/m:top/d: it is new and mandatory. ${BOTH}`,
  ],
  [
    'top {',
    'top { anydata d { config false; mandatory true; }',
    `? /m:top/d: it is new and mandatory. ${NOTHING}`,
  ],
  ['status deprecated;', '', `/m:top/mode: status was deprecated and is current. ${NOTHING}`],
  [
    'leaf x { type string; } leaf y',
    'leaf y { type string; } leaf x',
    '/m:reset/input: "y" has moved among its siblings. This breaks clients.',
  ],
  [
    'enum off;',
    'enum off { if-feature fast; }',
    `/m:top/mode: without features, the enum off=1 is gone. ${BOTH}`,
  ],
  [
    'top {',
    'top { anydata d { if-feature "not fast"; mandatory true; }',
    `/m:top/d: without features, it is new and mandatory. ${BOTH}`,
  ],
  [
    'type int8;',
    'type union { type string; type int8; }',
    '/m:top/a: the types were int8 and are string,int8. This breaks clients.',
  ],
  ['1..9', '1..8', `m, typedef level: the range was 1..9 and is 1..8. ${IMPORTERS}`],
  ['leaf g', 'leaf h', `m, grouping spare/g: the leaf is gone. ${IMPORTERS}`],
  ['leaf r ', 'leaf s ', `m, grouping rows/row/r: the leaf is gone. ${IMPORTERS}`],
  ['extension mark;', '', `m, extension mark: it is gone. ${IMPORTERS}`],
  [
    'revision 2026-02-02;',
    'rpc more;',
    `m: it has changed, and needs a revision after 2026-01-01. ${NOTHING}`,
  ],
  [
    "!= 'x'",
    "!= 'y'",
    `? /m:top/a: must "../m:b != 'y'" is new. This may break clients and stored data.`,
  ],
  [
    '[a-z]',
    '[a-z]+',
    '? /m:top/b: the pattern [a-z]+ is new. This may break clients and stored data.',
  ],
])('reports "%s" becoming "%s"', (from, to, message) => {
  const text = NEW.replace(from, to).replace(/rpc more; (revision \S+)/, '$1 rpc more;');
  expect(verdictOn(text)).toEqual([message]);
});

it.each([
  [NEW.replace('prefix m', 'prefix n').replace("../m:b != 'x'", "../n:b!='x'")],
  [
    NEW.replace('top {', 'top { anydata d { if-feature safe; mandatory true; }').replace(
      'feature fast;',
      'feature fast; feature safe;',
    ),
  ],
  [NEW.replace(/leaf seen .*/, 'uses moved; grouping moved { leaf seen { type string; } }')],
  [NEW.replace('1..9', '0..9').replace('leaf g', 'leaf f { type level; } leaf g')],
  [OLD.replace('{ yang-version', '{ // A comment\n yang-version')],
])('allows update %#', (text) => expect(verdictOn(text)).toEqual([]));

it('compares folders from the command line, and names the line', () => {
  const other = 'module n { namespace "urn:n"; prefix n; }';
  const [older, newer] = folders(
    { m: OLD, n: other },
    { m: NEW.replace('type int8', 'type string') },
  );
  const { status, stdout } = runCli(['check', '--against', older!, newer!, '--format', 'json']);
  expect(status).toBe(1);
  expect(
    JSON.parse(stdout).diagnostics.filter(
      ({ severity }: { severity: string }) => severity === 'error',
    ),
  ).toMatchObject([
    { appTag: 'breaks-clients-and-stored-data', file: join(newer!, 'm.yang'), line: 9 },
    { message: `n: the module is gone. ${BOTH}` },
  ]);
  expect(runCli(['check', '--against', older!, older!]).status).toBe(0);
  expect(runCli(['check', '--against', join(older!, 'absent.yang'), newer!]).status).toBe(2);
});
