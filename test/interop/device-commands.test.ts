import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { connect } from '../../client/index.js';
import { fingerprintOf } from '../../client/key-line.js';
import { startAgent, type TestAgent } from '../support/agent.js';
import { describeNeeding } from '../support/describe-needing.js';
import { CLI, program, root } from '../support/needs.js';
import { NETCONFD, startNetconfd } from '../support/netconfd.js';

const MODULE = `module office {
  namespace "urn:example:office"; prefix o;
  import ietf-inet-types { prefix inet; }
  revision 2026-01-01;
  container office {
    leaf name { type string; }
    list desk {
      key number;
      leaf number { type uint8; }
      leaf phone { type inet:ipv4-address; }
      leaf chairs { type uint8; must ". < 3"; }
    }
  }
}`;
const PASSWORD = 'correct horse';
const folder = mkdtempSync(join(tmpdir(), 'yangway-'));
afterAll(() => rmSync(folder, { recursive: true }));

function fileWith(name: string, content: string | object) {
  writeFileSync(
    join(folder, name),
    typeof content === 'string' ? content : JSON.stringify(content),
  );
  return join(folder, name);
}

let device: { port: number; hostKey: string };

function yangway(
  args: string[],
  env: object = { YANGWAY_HOST_KEY: fingerprintOf(device.hostKey) },
  onError?: () => void,
) {
  const login = {
    HOME: folder,
    YANGWAY_DEVICE: `admin@127.0.0.1:${device.port}`,
    YANGWAY_PASSWORD: PASSWORD,
    ...env,
  };
  return new Promise<{ status: unknown; stdout: string; stderr: string }>((resolve) => {
    const child = execFile(
      process.execPath,
      [CLI, ...args],
      { env: login },
      (error, stdout, stderr) => resolve({ status: error?.code ?? 0, stdout, stderr }),
    );
    child.stderr!.once('data', () => onError?.());
  });
}

const office = (content: object) => fileWith('office.json', { 'office:office': content });
const stored = async () =>
  JSON.parse((await yangway(['get', '--format', 'json', '/office:office'])).stdout)[
    'office:office'
  ];

function worksWithAnyServer(name: string) {
  const first = { name: 'A & <B>', desk: [{ number: 1, phone: '192.0.2.1' }, { number: 2 }] };

  it('applies a file, and reads it back', async () => {
    expect(await yangway(['apply', office(first)])).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('Applied 1 change.'),
    });
    expect(await stored()).toEqual(first);
    const { stdout } = await yangway(['get', "/office:office/desk[number='2']"]);
    expect(stdout.replace(/ xmlns:\w+="[^"]*"/g, '').split('\n')).toEqual([
      '<data xmlns="urn:ietf:params:xml:ns:netconf:base:1.0">',
      '  <office xmlns="urn:example:office">',
      '    <desk>',
      '      <number>2</number>',
      '    </desk>',
      '  </office>',
      '</data>',
      '',
    ]);
  });

  it('shows the diff of a dry run, and changes nothing on that or on a refusal', async () => {
    expect(
      await yangway(['apply', '--dry-run', office({ desk: [{ number: 1, phone: '192.0.2.9' }] })]),
    ).toMatchObject({
      status: 0,
      stdout: `~ /office:office/desk[number='1']/phone: "192.0.2.1" -> "192.0.2.9"\n`,
    });
    const refused = await yangway([
      'apply',
      office({ name: 'other', desk: [{ number: 1, chairs: 5 }] }),
    ]);
    expect(refused).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('(operation-failed)'),
    });
    expect(await stored()).toEqual(first);
  });

  it('replaces under a confirmed commit, which a watcher hears of', async () => {
    const second = { desk: [{ number: 2, chairs: 1 }] };
    let applying!: ReturnType<typeof yangway>;
    const watched = await yangway(
      [
        'watch',
        '--count',
        '1',
        '--format',
        'json',
        '/ietf-netconf-notifications:netconf-config-change',
      ],
      undefined,
      () => (applying = yangway(['apply', '--replace', '--confirmed', '100', office(second)])),
    );
    expect(await applying).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('Applied 3 changes.'),
    });
    expect(watched.stdout).toMatch(
      /^\{"ietf-restconf:notification":\{"eventTime":".*"ietf-netconf-notifications:netconf-config-change":.*\}\n$/,
    );
    expect(await stored()).toEqual(second);
  });

  it('sets and deletes in one command each, and prints a list as a table', async () => {
    const desk = "/office:office/desk[number='7']";
    expect((await yangway(['set', `${desk}/chairs`, '2', '--confirmed', '100'])).status).toBe(0);
    expect((await yangway(['set', 'office', 'desk', '7', 'chairs', '5'])).status).toBe(1);
    expect((await yangway(['show', '/office:office/desk'])).stdout).toBe(
      'number  chairs\n2       1\n7       2\n',
    );
    expect((await yangway(['delete', '--dry-run', desk])).status).toBe(0);
    expect((await yangway(['delete', desk])).status).toBe(0);
    expect(await stored()).toEqual({ desk: [{ number: 2, chairs: 1 }] });
  });

  it('refuses a path that names no node', async () => {
    expect(await yangway(['get', "/office:office/desk[number='2']/chars"])).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringContaining('Did you mean "chairs"?'),
    });
  });

  it('downloads modules that validate a file offline', async () => {
    const modules = join(folder, name);
    expect((await yangway(['schemas', modules])).status).toBe(0);
    const features = readFileSync(join(modules, 'features'), 'utf8').trim().split(/\s+/);
    const checked = await yangway([
      'validate',
      '-m',
      modules,
      '-p',
      modules,
      ...features,
      office({ desk: [{ number: 1, chairs: 5 }] }),
    ]);
    expect(checked).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("path: /office:office/desk[number='1']/chairs"),
    });
  });
}

describe('with yangway', () => {
  let agent: TestAgent;
  beforeAll(async () => {
    agent = await startAgent({ yang: [MODULE] });
    device = { port: agent.netconfPort, hostKey: agent.hostKey };
  });
  afterAll(() => agent.stop());

  worksWithAnyServer('yangway');

  it('logs in only to a server whose key is known', async () => {
    const logins = () => agent.log().match(/"login/g)!.length;
    const before = logins();
    const unknown = await yangway(['get'], {});
    expect(unknown).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(`${fingerprintOf(device.hostKey)}, is not trusted. If that`),
    });
    const other = readFileSync(`${agent.keyFile}.pub`, 'utf8');
    const knownAs = (key: string) => [
      '--known-hosts',
      fileWith('known', `[127.0.0.1]:${device.port} ${key}\n`),
    ];
    expect((await yangway(['get', ...knownAs(other)], {})).stderr).toContain(
      'It is not the one that you expect',
    );
    expect(logins()).toBe(before);
    expect(
      (await yangway(['get', '-i', agent.keyFile, ...knownAs(device.hostKey)], {})).status,
    ).toBe(0);
  });

  it('logs in with a key that an editor has indented and padded', async () => {
    const key = fileWith('pasted', readFileSync(agent.keyFile, 'utf8').replace(/.+/g, '  $& \r'));
    const trust = ['--host-key', fingerprintOf(device.hostKey)];
    expect((await yangway(['get', '-i', key, ...trust], {})).status).toBe(0);
  });

  it("leaves another user's uncommitted changes alone", async () => {
    const colleague = await agent.netconf();
    await colleague.editConfig(
      '<office xmlns="urn:example:office"><name>draft</name></office>',
      'candidate',
    );
    expect(await yangway(['apply', office({ name: 'mine' })])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('(lock-denied)'),
    });
    expect(await colleague.getConfig(undefined, 'candidate')).toContain('draft');
    await colleague.rpc('<discard-changes/>');
  });

  it('names the line of a fault in the file', async () => {
    const { status, stderr } = await yangway([
      'apply',
      fileWith('bad.xml', '<office xmlns="urn:example:office">\n<nam/></office>'),
    ]);
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/bad\.xml:2:1: error: .*Did you mean "name"/),
    ]);
  });
});

// It fails to start for some unprivileged accounts.
describeNeeding([root, program(NETCONFD, 'netconfd')], 'with netconfd', () => {
  let netconfd: Awaited<ReturnType<typeof startNetconfd>>;
  beforeAll(async () => {
    netconfd = await startNetconfd(fileWith('office.yang', MODULE));
    device = await netconfd.serveSsh(PASSWORD);
  });
  afterAll(() => netconfd.stop());

  it('gets an answer to the first request, however soon it follows the hello', async () => {
    for (let round = 0; round < 20; round++) {
      const session = await connect({
        ...device,
        host: '127.0.0.1',
        username: 'a',
        password: PASSWORD,
      });
      expect(await session.getSchema('office')).toContain('list desk');
      await session.close();
    }
  });

  worksWithAnyServer('netconfd');
});
