import { describe, expect, it } from 'vitest';
import { model, NC, zooJson, zooXml } from '../../support/zoo.js';

describe('files as people save them', () => {
  const data = `${zooXml('<name>Zoë</name><capacity>5</capacity>')}\n<motto xmlns="urn:example:zoo">m</motto>`;
  const clean = { ...zooJson({ name: 'Zoë', capacity: 5 }), 'example-zoo:motto': 'm' };
  const json = JSON.stringify(clean, undefined, 2);

  it.each([
    ['several top-level elements', data],
    ['a byte-order mark', Buffer.from(`\ufeff${data}`)],
    ['UTF-16LE', Buffer.from(`\ufeff<?xml version="1.0" encoding="UTF-16"?>${data}`, 'utf16le')],
    ['UTF-16BE without a mark', Buffer.from(json, 'utf16le').swap16()],
    [
      'a declared Latin-1',
      Buffer.from(`<?xml version="1.0" encoding="ISO-8859-1"?>${data}`, 'latin1'),
    ],
    ['CRLF', data.replaceAll('><', '>\r\n<')],
    ['comments and CDATA', `<!-- a -->${data.replace('Zoë', 'Z<!-- b --><![CDATA[o]]>&#xEB;')}`],
    ['prefixes', data.replace(/<(\/?)/g, '<$1q:').replaceAll('xmlns', 'xmlns:q')],
    ['white space around a number', data.replace('>5<', '>\n\t5 <')],
    ['<config> in no namespace', `<config>${data}</config>`],
    ['RESTCONF <data>', `<data xmlns="urn:ietf:params:xml:ns:yang:ietf-restconf">${data}</data>`],
    [
      'a saved reply',
      `<nc:rpc-reply xmlns:nc="${NC}" message-id="1"><nc:data>${data}</nc:data></nc:rpc-reply>\n]]>]]>`,
    ],
    ['ietf-restconf:data', `\ufeff{"ietf-restconf:data": ${json}}`],
  ])('%s', (_, input) => {
    expect(model.parse(input)).toEqual(clean);
  });

  it('reads the characters that windows-1252 adds to ISO 8859-1', () => {
    const head = '<?xml version="1.0" encoding="windows-1252"?><motto xmlns="urn:example:zoo">';
    const bytes = Buffer.from(`${head}\x93\x80\x94</motto>`, 'latin1');
    expect(model.parse(bytes, { partial: true })).toEqual({ 'example-zoo:motto': '“€”' });
  });

  it.each([
    ['', 'is empty'],
    [new ArrayBuffer(501 * 2 ** 20), 'larger than 500 MiB'],
    ['zoo name x', 'neither XML nor JSON'],
    [Buffer.from(data, 'latin1'), 'not valid UTF-8'],
    ['<rpc-reply><rpc-error><error-tag>in-use</error-tag></rpc-error></rpc-reply>', 'in-use'],
    ['{"ietf-restconf:data": {}, "example-zoo:motto": "m"}', 'move it inside'],
  ])('refuses what cannot be data (%#)', (input, cause) => {
    expect(model.validate(input, { file: 'f' })).toMatchObject([
      { file: 'f', line: 1, message: expect.stringContaining(cause) },
    ]);
  });
});

describe('diagnostics', () => {
  const xml = `<zoo xmlns="urn:example:zoo">
  <lights>brigt</lights>
  <animal>
    <name>Tom</name>
    <friend>Jerry</friend>
    <chip>02:00</chip>
  </animal>
  <animal>
    <name>Hedwig</name><species>owl</species><age>9</age>
    <lifespan>8</lifespan>
  </animal>
</zoo>`;
  const json = `{"example-zoo:zoo": {
  "lights": "brigt", "animal": [
  {
    "name": "Tom",
    "friend": "Jerry",
    "chip": "02:00"
  },
  {
    "name": "Hedwig", "species": "owl", "age": 9,
    "lifespan": 8
  }]
}}`;
  const tom = "/example-zoo:zoo/animal[name='Tom']";

  it.each([xml, json])('are all given in one run, in order, with their positions (%#)', (text) => {
    expect(model.validate(text, { file: 'zoo' })).toMatchObject([
      { file: 'zoo', line: 2, column: 3, value: 'brigt', suggestion: 'bright' },
      { file: 'zoo', line: 3, column: 3, path: `${tom}/species`, tag: 'missing-element' },
      { line: 5, column: 5, path: `${tom}/friend`, appTag: 'instance-required', value: 'Jerry' },
      { line: 6, column: 5, path: `${tom}/chip`, message: expect.stringContaining('mac-address') },
      { line: 10, column: 5, modelMessage: 'It is too old.', expected: '. >= ../age' },
    ]);
  });

  it('have no bound on their number', () => {
    const animal = Array.from({ length: 150 }, (_, index) => ({ name: `a${index}`, age: -1 }));
    expect(model.validate(zooJson({ animal }))).toHaveLength(300);
  });

  it.each([
    [{ species: 'dog' }, 'invalid-value'],
    [{ speceis: 'cat' }, 'unknown-element'],
    [{ species: 'cat', age: 'old', lifespan: 8 }, 'invalid-value'],
  ])('leave out what only follows from the fault in %j', (entry, tag) => {
    const animal = [
      { name: 'Tom', ...entry },
      { name: 'Max', species: 'cat', age: 9, lifespan: 8 },
    ];
    expect(model.validate(zooJson({ animal }))).toMatchObject([
      { tag },
      { modelMessage: 'It is too old.' },
    ]);
  });

  it('keep the faults that come before the text breaks off', () => {
    expect(model.validate('<zoo xmlns="urn:example:zoo"><open>yes</open><name>')).toMatchObject([
      { tag: 'invalid-value' },
      { tag: 'malformed-message' },
    ]);
  });
});

describe('types of document', () => {
  const datastore = zooJson({ animal: [{ name: 'Tom', species: 'cat' }] });
  const count = '<count xmlns="urn:example:zoo"><keeper-of>Tom</keeper-of></count>';
  const feed = (content: string) =>
    zooXml(`<animal><name>Tom</name><feed>${content}</feed></animal>`);
  const reply = (content: string) => `<rpc-reply xmlns="${NC}">${content}</rpc-reply>`;
  const edit = (content: string) =>
    `<rpc xmlns="${NC}"><edit-config><target><running/></target><config>${zooXml(content)}</config><default-operation>none</default-operation></edit-config></rpc>`;
  const operation = '/example-zoo:count';

  it.each([
    [{ type: 'state' }, zooXml('<reading>1</reading><reading>1</reading><sighting/>'), []],
    [{ partial: true }, zooXml('<animal><name>Tom</name></animal>'), []],
    [{ type: 'rpc', datastore }, `<rpc xmlns="${NC}">${count}</rpc>`, []],
    [{ type: 'rpc' }, count, ['data-missing']],
    [{ type: 'rpc' }, count + count, ['data-missing', 'bad-element']],
    [{ type: 'rpc' }, `<rpc xmlns="${NC}"/>`, ['missing-element']],
    [
      { type: 'rpc', datastore },
      `<action xmlns="urn:ietf:params:xml:ns:yang:1">${feed('')}</action>`,
      ['missing-element'],
    ],
    [{ type: 'rpc', operation }, '{"example-zoo:input": {}}', []],
    [{ type: 'reply', datastore }, feed('<eaten>true</eaten>'), []],
    [{ type: 'reply', operation }, reply('<total xmlns="urn:example:zoo">1</total>'), []],
    [{ type: 'reply', operation }, reply('<ok/>'), ['missing-element']],
    [{ type: 'reply' }, reply('<ok/>'), ['missing-element']],
    [
      { type: 'notification' },
      '{"ietf-restconf:notification": {"eventTime": "2026-01-01T00:00:00Z", "example-zoo:closed": {"reason": "r"}}}',
      [],
    ],
    [
      { type: 'notification' },
      '<notification xmlns="urn:ietf:params:xml:ns:netconf:notification:1.0"><eventTime>2026-01-01T00:00:00Z</eventTime><closed xmlns="urn:example:zoo"/></notification>',
      ['missing-element'],
    ],
    [{ type: 'structure' }, '{"example-zoo:ticket": {"seat": 1}}', []],
    [{ type: 'structure' }, '<ticket xmlns="urn:example:zoo"/>', ['missing-element']],
    [{ type: 'structure' }, '{"example-zoo:tiket": {}}', ['unknown-element']],
    [{ type: 'edit' }, edit('<animal><name>Max</name></animal>'), []],
    [{ type: 'edit', datastore }, edit('<animal><name>Max</name></animal>'), ['data-missing']],
    [
      { type: 'edit', datastore },
      edit('<animal><name>Tom</name><species operation="delete"/></animal>'),
      ['missing-element'],
    ],
  ] as const)('%#: %j', (options, text, tags) => {
    expect(model.validate(text, options).map(({ tag }) => tag)).toEqual(tags);
  });

  it('converts a nested notification', () => {
    const xml = zooXml('<animal><name>Tom</name><escaped><via>door</via></escaped></animal>');
    const options = { type: 'notification', compact: true } as const;
    const json = model.convert(xml, options);
    expect(JSON.parse(json)).toEqual(
      zooJson({ animal: [{ name: 'Tom', escaped: { via: 'door' } }] }),
    );
    expect(model.convert(json, options)).toBe(xml);
  });
});
