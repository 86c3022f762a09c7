import { execFile, spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { MUSEUM_MODULE } from '../agent/restconf/museum.js';
import { startAgent, type TestAgent } from '../support/agent.js';
import { makeCertificate } from '../support/certificates.js';
import { describeNeeding } from '../support/describe-needing.js';
import { program } from '../support/needs.js';
import { fileForSuite, scratchFile } from '../support/scratch.js';

const JSON_BODY = ['-H', 'Content-Type: application/yang-data+json'];
const ca = await makeCertificate('clients', { ca: true });

describeNeeding([program('curl')], 'curl', () => {
  const caFile = fileForSuite('ca.pem', ca.cert);
  let agent: TestAgent;
  beforeAll(async () => {
    agent = await startAgent({ yang: [MUSEUM_MODULE], args: ['--client-ca', caFile] });
  });
  afterAll(() => agent.stop());

  const url = (path: string, host = 'localhost') =>
    `https://${host}:${agent.restconfPort}/restconf/${path}`;
  const common = () => ['-q', '-sS', '--noproxy', '*', '--cacert', agent.certificateFile];
  const login = () => ['-u', `${agent.user}:${agent.password}`];
  async function anonymous(...args: string[]) {
    const { stdout } = await promisify(execFile)('curl', [
      ...common(),
      '-w',
      '%{http_code}',
      ...args,
    ]);
    return { status: Number(stdout.slice(-3)), body: stdout.slice(0, -3) };
  }
  const curl = (...args: string[]) => anonymous(...login(), ...args);

  it("writes, reads and deletes, trusting the agent's certificate by name and by address", async () => {
    const motto = 'data/example-museum:motto';
    const put = await curl(
      '-X',
      'PUT',
      ...JSON_BODY,
      '-d',
      '{"example-museum:motto":"Sieh, Tür"}',
      url(motto),
    );
    expect(put).toEqual({ status: 201, body: '' });
    expect(await curl(url(motto, '127.0.0.1'))).toEqual({
      status: 200,
      body: '{\n  "example-museum:motto": "Sieh, Tür"\n}\n',
    });
    expect(await curl('-H', 'Accept: application/yang-data+xml', url(motto))).toEqual({
      status: 200,
      body: '<motto xmlns="urn:example:museum">Sieh, Tür</motto>\n',
    });
    expect((await curl('--head', url(motto))).status).toBe(200);
    expect(await curl('-X', 'DELETE', url(motto))).toEqual({ status: 204, body: '' });
  });

  it('is told which header to add to a bare -d', async () => {
    expect(await curl('-d', '{"example-museum:motto":"x"}', url('data'))).toEqual({
      status: 415,
      body: expect.stringContaining('Content-Type: application/yang-data+json'),
    });
  });

  it('uploads a large file after 100 Continue, having first been asked to log in', async () => {
    const shelf = { building: 'a,b', room: '', label: 'c/d', note: 'x'.repeat(2_000_000) };
    const file = scratchFile('shelf.json', JSON.stringify({ 'example-museum:shelf': [shelf] }));
    const target = url('data/example-museum:shelf=a%2Cb,,c%2Fd');
    const upload = ['--anyauth', '--expect100-timeout', '600', ...JSON_BODY, '-T', file];
    expect((await curl(...upload, target)).status).toBe(201);
    expect(await curl(`${target}/label`)).toMatchObject({ body: expect.stringContaining('"c/d"') });
  });

  it('logs in with a client certificate', async () => {
    const { cert, key } = await makeCertificate(agent.user, { issuer: ca });
    expect((await anonymous(url(''))).status).toBe(401);
    expect((await anonymous('--cert', scratchFile('me.pem', cert + key), url(''))).status).toBe(
      200,
    );
  });

  it('follows the event stream', async () => {
    const child = spawn('curl', [...common(), ...login(), '-vN', url('streams/NETCONF/json')]);
    onTestFinished(() => void child.kill());
    const lines: string[] = [];
    for (const output of [child.stdout, child.stderr]) {
      createInterface(output).on('line', (line) => lines.push(line));
    }
    await expect.poll(() => lines).toContain('< HTTP/1.1 200 OK');
    await agent.restconf().put('example-museum:motto', { 'example-museum:motto': 'new' });
    await expect
      .poll(() => lines.find((line) => line.startsWith('data: ')))
      .toContain('"ietf-netconf-notifications:netconf-config-change"');
  });
});
