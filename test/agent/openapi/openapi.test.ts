import { Validator } from '@seriousme/openapi-schema-validator';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { openApiDocument } from '../../../agent/openapi/document.js';
import { runCli } from '../../support/cli.js';
import { projectText } from '../../support/manual.js';
import { PROJECT } from '../../support/needs.js';
import { schemaOf } from '../../support/schema.js';
import { ARTIST, CONFIG, MUSEUM, MUSEUM_MODULE, openMuseum, WORK } from '../restconf/museum.js';

const TYPE = 'application/yang-data+json';
const METHODS = ['get', 'put', 'patch', 'post', 'delete'];

const openapi = (...args: string[]) => runCli(['openapi', '--yang', MUSEUM_MODULE, ...args]);
const document = JSON.parse(openapi('--leaves').stdout);
const { client } = await openMuseum();

/** Returns what gives the faults of a value under a schema of the document. */
function checkerFor({ components }: { components: object }) {
  const ajv = new Ajv2020({
    strict: false,
    validateSchema: false,
    validateFormats: false,
    inlineRefs: false,
  });
  ajv.addSchema({ components }, 'api');
  return (schema: object, value: unknown) => {
    const validate = ajv.compile(JSON.parse(JSON.stringify(schema).replaceAll('"#/', '"api#/')));
    return validate(value)
      ? []
      : validate.errors!.map((each) => `${each.instancePath} ${each.message}`);
  };
}
const faultsOf = checkerFor(document);

it('is valid OpenAPI 3.1, with unique names and every template filled', async () => {
  const validator = new Validator();
  expect(await validator.validate(structuredClone(document))).toEqual({ valid: true });
  expect(validator.version).toBe('3.1');
  // That validator leaves the schemas to JSON Schema's own.
  const ajv = new Ajv2020();
  expect(
    Object.values<object>(document.components.schemas).filter((each) => !ajv.validateSchema(each)),
  ).toEqual([]);

  const ids: string[] = [];
  for (const [path, item] of Object.entries<Record<string, never>>(document.paths)) {
    const names = ((item.parameters ?? []) as { name: string }[]).map(({ name }) => `{${name}}`);
    expect([...new Set(names)]).toEqual(path.match(/\{.*?\}/g) ?? []);
    ids.push(...METHODS.flatMap((method) => item[method]?.['operationId'] ?? []));
  }
  expect(new Set(ids).size).toBe(ids.length);
});

const KEYS = `/example-museum:motto a 1 192.0.2.1 fe80::1 192.0.2.0/24 2001:db8::/32 fe80::1/64
  00:00:5e:00:53:01 2020-01-01 0123456789abcdef * SHA256:${'A'.repeat(43)}`.split(/\s+/);
const samples = new Map<string, unknown>();

/** A valid value for a parameter. */
function sampleOf(schema: {
  $ref?: string;
  enum?: string[];
  minimum?: number;
  anyOf?: object[];
}): unknown {
  if (schema.$ref) return sampleOf(document.components.schemas[schema.$ref.split('/').at(-1)!]);
  if (schema.anyOf) return sampleOf(schema.anyOf[0]!);
  const text = JSON.stringify(schema);
  if (!samples.has(text)) {
    const fits = (value: unknown) => faultsOf(schema, value).length === 0;
    samples.set(text, schema.enum?.[0] ?? schema.minimum ?? [...KEYS, true].find(fits));
  }
  expect.soft(samples.get(text), `KEYS needs a value for ${text}`).toBeDefined();
  return samples.get(text);
}

it('has only paths and methods that the agent has', async () => {
  const disagreements: string[] = [];
  for (const [template, item] of Object.entries<{
    parameters?: { name: string; schema: object }[];
  }>(document.paths)) {
    const path = (item.parameters ?? []).reduce(
      (url, { name, schema }) =>
        url.replace(`{${name}}`, encodeURIComponent(`${sampleOf(schema)}`)),
      template,
    );
    const { headers, text } = await client.send('OPTIONS', `/restconf${path}`);
    const refused = METHODS.filter(
      (method) => method in item && !headers.allow?.includes(method.toUpperCase()),
    );
    if (refused.length > 0) disagreements.push(`${refused} ${path} ${text}`);
  }
  expect(disagreements).toEqual([]);

  const offered = (await client.get('/restconf/operations')).json['ietf-restconf:operations'];
  expect(
    Object.keys(document.paths)
      .filter((path) => path.startsWith('/operations/'))
      .sort(),
  ).toEqual(
    Object.keys(offered)
      .map((name) => `/operations/${name}`)
      .sort(),
  );
});

const ARTISTS = `/data/${MUSEUM}/collection/artist`;
const PATCH = {
  'ietf-yang-patch:yang-patch': {
    'patch-id': 'p',
    edit: [{ 'edit-id': '1', operation: 'remove', target: '/loan' }],
  },
};

it.each([
  ['get', '/data', '', undefined, 200],
  ['get', ARTISTS, `${MUSEUM}/collection/artist?limit=1`, undefined, 200],
  ['get', `${ARTISTS}={name}/work={title}`, WORK, undefined, 200],
  ['get', `${ARTISTS}={name}/work={title}`, `${WORK}x`, undefined, 404],
  [
    'get',
    `/data/${MUSEUM}/tour={name}/language={language}`,
    `${MUSEUM}/tour=short/language=fr`,
    undefined,
    200,
  ],
  ['put', '/data', '', { 'ietf-restconf:data': { [MUSEUM]: CONFIG } }, 204],
  [
    'put',
    '/data/example-museum:shelf={building},{room},{label}',
    'example-museum:shelf=a,b,c',
    { 'example-museum:shelf': [{ building: 'a', room: 'b', label: 'c' }] },
    201,
  ],
  [
    'post',
    `${ARTISTS}={name}`,
    ARTIST,
    { 'example-museum:work': [{ title: 'Fog', medium: 'ink' }] },
    201,
  ],
  [
    'patch',
    `${ARTISTS}={name}/work={title}/year`,
    `${WORK}/year`,
    { 'example-museum:year': 1912 },
    204,
  ],
  ['patch', `${ARTISTS}={name}/work={title}`, WORK, PATCH, 200],
  ['delete', `${ARTISTS}={name}`, ARTIST, undefined, 204],
  [
    'post',
    `${ARTISTS}={name}/appraise`,
    `${ARTIST}/appraise`,
    { 'example-museum:input': { currency: 'EUR' } },
    200,
  ],
  [
    'post',
    '/operations/example-museum:announce',
    '/restconf/operations/example-museum:announce',
    { 'example-museum:input': { text: 'a' } },
    204,
  ],
])('describes the request and the reply of %s %s', async (method, template, path, body, status) => {
  const { requestBody, responses } = document.paths[template][method];
  const type = body === PATCH ? 'application/yang-patch+json' : TYPE;
  if (body) expect(faultsOf(requestBody.content[type].schema, body)).toEqual([]);
  const reply = await client.send(method.toUpperCase(), path, {
    body,
    headers: { 'content-type': body && type },
  });
  expect(reply.status).toBe(status);
  const { content } = status < 400 ? responses[status] : document.components.responses.error;
  expect(content ? faultsOf(content[TYPE].schema, reply.json) : reply.text).toHaveLength(0);
});

it.each(readdirSync(join(PROJECT, 'examples')).filter((file) => file.endsWith('.json')))(
  'accepts examples/%s',
  (file) => {
    expect(
      faultsOf({ $ref: '#/components/schemas/data' }, JSON.parse(projectText(`examples/${file}`))),
    ).toEqual([]);
  },
);

// RFC 7951 6.
it.each([
  ['type int8 { range "1..3 | 9"; }', [1, 9], [0, 4, '1', 1.5]],
  ['type uint32;', [4294967295], [-1, 4294967296]],
  ['type uint64;', ['18446744073709551615'], [1, 'x']],
  ['type decimal64 { fraction-digits 2; }', ['-1.50'], [1.5]],
  ['type empty;', [[null]], [null, []]],
  ['type enumeration { enum a; }', ['a'], ['b']],
  ['type identityref { base top; }', ['m:one', 'one'], ['m:top']],
  ['type union { type boolean; type leafref { path "../other"; } }', [true, 3], ['true', 256]],
  ['type string { length 2..3; pattern "a|b+"; }', ['bb'], ['a', 'ab', 'bbbb']],
  ["type string { pattern '[a-z-[aeiou]]\\d\\-\\i'; }", ['b1-_', 'b٣-x'], ['a1-x', 'b1-1']],
  ['type string { pattern "x.*" { modifier invert-match; } }', ['ax'], ['xa']],
])('maps %s', (type, valid, invalid) => {
  const schema = schemaOf(`module m { yang-version 1.1; namespace "urn:m"; prefix m;
    identity top; identity one { base top; } leaf other { type uint8; } leaf it { ${type} } }`);
  const check = checkerFor(JSON.parse(JSON.stringify(openApiDocument(schema, { server: '' }))));
  const accepts = (value: unknown) =>
    check({ $ref: '#/components/schemas/data' }, { 'm:it': value }).length === 0;
  expect([...valid, ...invalid].filter(accepts)).toEqual(valid);
});

it('keeps to --subtree, and refuses one that does not exist', () => {
  const { paths, servers } = JSON.parse(
    openapi('--subtree', `/${MUSEUM}/tour/stop`, '--server', 'https://r1/').stdout,
  );
  const stops = `/data/${MUSEUM}/tour={name}/stop`;
  expect(Object.keys(paths)).toEqual([stops, `${stops}={number}`]);
  expect(servers).toEqual([{ url: 'https://r1/restconf' }]);
  expect(openapi('--subtree', `/${MUSEUM}/tuor`)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('"tour"'),
  });
});
