import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { describe, expect, it } from 'vitest';
import { generateTypes } from '../../../yang/codegen/generate-types.js';
import { loadSchema } from '../../../yang/files/load-schema.js';
import { SHIPPED_MODULES } from '../../../yang/files/shipped-modules.js';
import { schemaOf } from '../../support/schema.js';
import { scratchFolder } from '../../support/scratch.js';

const schema = schemaOf(
  String.raw`module m { yang-version 1.1; namespace urn:m; prefix m;
  identity kind; identity tcp { base kind; }
  typedef colour { type enumeration { enum red; enum "it's \"\\ */"; } }
  container top {
    description "Ends */ early
      @ts-nocheck";
    list server { key name;
      leaf name { type string; }
      leaf port { type uint16; default 830; description "Where it listens."; }
      leaf octets { type uint64; config false; mandatory true; units bytes; }
      leaf ttl { when "../port = 1"; type uint8; default 1; }
      leaf kind { type identityref { base kind; } }
      leaf-list tag { type union { type colour; type int8; } }
      container timers { leaf hello { type decimal64 { fraction-digits 1; } default 1.5; } }
      container tls { presence on; leaf key { type binary; mandatory true; } }
      action reset {
        input { leaf delay { type uint8; default 0; } }
        output { leaf done { type boolean; mandatory true; } }
      }
      notification lost { leaf peer { type leafref { path ../../port; } } }
    }
    container route { presence set;
      choice via { mandatory true;
        leaf drop { type empty; }
        case hop { leaf ip { type string; mandatory true; } leaf weight { type uint8; default 1; } }
      }
    }
    container mode {
      choice speed { default auto; leaf auto { type boolean; default true; } leaf fixed { type uint32; } }
    }
    container model { leaf constructor { type string; } leaf __proto__ { type string; } anydata blob; }
  }
  rpc ping;
}`,
  `module o { namespace urn:o; prefix o; import m { prefix m; }
  identity udp { base m:kind; }
  augment /m:top/m:server { container extra { leaf a-b { type int32; status deprecated; } } } }`,
);

/** Whether tsc accepts each statement, which sees the generated module as `T`. */
function verdicts(generated: string, statements: readonly string[]): boolean[] {
  const folder = scratchFolder();
  const use = join(folder, 'use.ts');
  writeFileSync(join(folder, 'types.ts'), generated);
  writeFileSync(
    use,
    [...statements.map((each) => `{ ${each} }`), `import type * as T from './types';`].join('\n'),
  );
  const program = ts.createProgram([use], {
    strict: true,
    types: [],
    lib: ['lib.es5.d.ts'],
    skipLibCheck: true,
  });
  const faults = ts.getPreEmitDiagnostics(program);
  const typeErrors = faults.filter(
    ({ file, code }) => file?.fileName === use && code >= 2000 && code !== 2694,
  );
  expect(
    faults.filter((fault) => !typeErrors.includes(fault)).map(({ messageText }) => messageText),
  ).toEqual([]);
  const lines = typeErrors.map(
    ({ file, start }) => file!.getLineAndCharacterOfPosition(start!).line,
  );
  return statements.map((_, line) => !lines.includes(line));
}

function expectVerdicts(generated: string, right: string[], wrong: string[]) {
  const all = [...right, ...wrong];
  const accepted = verdicts(generated, all);
  expect(all.filter((_, index) => accepted[index])).toEqual(right);
}

const is = (type: string, value: string) => `const x: ${type} = ${value};`;
const at = (section: string, path: string) => `T.Model['${section}']['${path}']`;
const gives = (type: string, member: string, result: string) =>
  `const f = (x: ${type}): ${result} => x${member};`;

it('types RFC 7951 documents', () => {
  const server = (members: string) => is('T.Server', `{ name: 'a', ${members} }`);
  expectVerdicts(
    generateTypes(schema),
    [
      is('T.Data', '{}'),
      is('T.Data', `{ 'm:top': { server: [{ name: 'a', 'o:extra': { 'a-b': 1 } }] } }`),
      server(`port: 1, octets: '1', timers: { hello: '0.5' }, tls: { key: '' }`),
      ...['m:tcp', 'tcp', 'o:udp'].map((kind) => server(`kind: '${kind}'`)),
      server(String.raw`tag: ['red', 3, "it's \"\\ */"]`),
      is('T.Route', '{ drop: [null] }'),
      is('T.Route', `{ ip: '', weight: 2 }`),
      is('T.Mode', '{}'),
      is('T.Model2', '{}'),
      is('T.Model2', `{ constructor: 'a', blob: { any: 1 } }`),
      is('T.ResetInput', '{}'),
    ],
    [
      is('T.Data', '{ top: {} }'),
      is('T.Server', '{ port: 1 }'),
      ...[`port: '1'`, 'octets: 1', 'timers: { hello: 0.5 }', 'tls: {}', 'extra: {}'].map(server),
      ...['m:kind', 'udp'].map((kind) => server(`kind: '${kind}'`)),
      server(`tag: ['blue']`),
      ...['{}', '{ drop: null }', `{ drop: [null], ip: '' }`, '{ weight: 2 }'].map((value) =>
        is('T.Route', value),
      ),
      is('T.Mode', '{ auto: true, fixed: 1 }'),
      is('T.Model2', '{ constructor: 1 }'),
    ],
  );
});

it('types what an adapter receives and reports', () => {
  const config = at('config', '/m:top/server');
  const state = at('state', '/m:top/server');
  const reset = at('operations', '/m:top/server/reset');
  expectVerdicts(
    generateTypes(schema, { only: 'model' }),
    [
      gives(config, '.port', 'number'),
      gives(config, '.timers.hello', 'string'),
      gives(config, '.kind', `'m:tcp' | 'o:udp' | undefined`),
      gives(at('config', '/m:top/server/o:extra'), `['a-b']`, 'number | undefined'),
      gives(at('config', '/m:top/route'), '.ip === undefined ? 0 : x.weight', 'number'),
      gives(at('config', '/m:top/mode'), '.fixed !== undefined || x.auto', 'boolean'),
      is(state, `{ name: 'a' }`),
      is(state, `{ name: 'a', octets: '1', port: 1, tls: {} }`),
      gives(reset, '.input.delay', 'number'),
      is(`${reset}['output']`, '{ done: true }'),
      is(at('operations', '/m:ping'), '{ input: {}, output: {} }'),
      is(at('notifications', '/m:top/server/lost'), '{ peer: 1 }'),
    ],
    [
      gives(config, '.ttl', 'number'),
      gives(config, '.tls', 'object'),
      gives(config, '.octets', 'unknown'),
      gives(config, '.port = 1', 'number'),
      gives(at('config', '/m:top/route'), '.weight', 'number'),
      gives(at('config', '/m:top/mode'), '.auto', 'boolean'),
      is(state, `{ octets: '1' }`),
      is(`${reset}['output']`, '{}'),
      is(`${at('operations', '/m:ping')}['output']`, '{ a: 1 }'),
      is(at('notifications', '/m:top/server/lost'), `{ peer: '1' }`),
    ],
  );
});

it('writes descriptions as doc comments that stay comments', () => {
  const generated = generateTypes(schema);
  expect(generated).toContain('/** Where it listens. (uint16; default 830) */\n  port?: number;');
  expect(generated).toContain('/** uint64, in bytes */');
  expect(generated).toContain(' * Ends *\\/ early\n * \\@ts-nocheck\n');
  expect(generated).toMatch(/@deprecated\s+\*\/\s+'a-b'/);
});

describe('paths', () => {
  it('limit the output to subtrees and the way to them', () => {
    const generated = generateTypes(schema, { paths: ['/m:top/server/timers', '/m:ping'] });
    expectVerdicts(
      generated,
      [
        is('T.Data', `{ 'm:top': { server: [{ name: 'a', timers: { hello: '1.0' } }] } }`),
        is(`keyof T.Model['config']`, `'/m:top/server/timers'`),
        is(`keyof T.Model['operations']`, `'/m:ping'`),
      ],
      [
        is('T.Data', `{ 'm:top': { server: [{ name: 'a', port: 1 }] } }`),
        is(`keyof T.Model['config']`, `'/m:top/route'`),
        is(`keyof T.Model['notifications']`, `'/m:top/server/lost'`),
      ],
    );
  });

  it('must name nodes', () => {
    expect(() => generateTypes(schema, { paths: ['/m:top/sever'] })).toThrow(
      'Did you mean "server"?',
    );
  });
});

it('stays within what tsc can represent, however many choices there are', () => {
  const choices = Array.from(
    { length: 30 },
    (_, n) => `choice c${n} { leaf a${n} { type int8; } leaf b${n} { type int8; } }`,
  );
  const many = schemaOf(
    `module m { namespace urn:m; prefix m; container c { ${choices.join(' ')} } }`,
  );
  expectVerdicts(
    generateTypes(many, { only: 'data' }),
    [is('T.C', '{ a0: 1, b29: 1 }')],
    [is('T.C', '{ a0: 1, b0: 1 }')],
  );
});

it('compiles for all the modules that we ship', () => {
  const shipped = loadSchema({ modules: Object.keys(SHIPPED_MODULES) });
  const library = (members: string) =>
    is('T.Data', `{ 'ietf-yang-library:yang-library': { ${members} } }`);
  expectVerdicts(generateTypes(shipped), [library(`'content-id': '1'`)], [library('')]);
});

it('does not require a mandatory leaf that is obsolete, as validation does not', () => {
  const old = schemaOf(`module old { namespace urn:old; prefix old;
    leaf gone { type string; mandatory true; status obsolete; } }`);
  expect(generateTypes(old, { only: 'data' })).toContain("'old:gone'?: string;");
});
