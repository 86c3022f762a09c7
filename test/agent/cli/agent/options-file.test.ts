import type { Command } from 'commander';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { applyOptionsFile } from '../../../../agent/cli/agent/options-file.js';
import { createProgram } from '../../../../agent/cli/program.js';
import type { YangError } from '../../../../yang/error.js';
import { agentForTest } from '../../../support/agent-for-test.js';
import { startAgent } from '../../../support/agent.js';
import { codeBlocks, projectText } from '../../../support/manual.js';
import { scratchFile } from '../../../support/scratch.js';

function serveWith(...flags: string[]): Command {
  const serve = createProgram().commands.find((command) => command.name() === 'serve')!;
  serve.parseOptions(flags);
  return serve;
}

function read(content: string | Uint8Array, serve = serveWith()) {
  const file = scratchFile('yangway.yaml', content);
  applyOptionsFile(serve, file);
  return { options: serve.opts(), folder: dirname(file) };
}

function faultsOf(content: string | Uint8Array): string[] {
  try {
    read(content);
    return [];
  } catch (error) {
    return (error as YangError).diagnostics.map(
      ({ position, message }) => `${position!.line}: ${message}`,
    );
  }
}

it('sets what the flags set', () => {
  const { options } = read(`
    listen: '::'
    netconf-port: 830
    adapters: [arp, bfd]
    distinct-startup: yes
    yang: [/a.yang, /b]
    path: /standard
    call-home:
      - 192.0.2.1:4334
    limit: { depth: 5, connections: 6 }
    features:
      one: [a, b]
      two:
    log-level: warn`);
  const flags = `--listen :: --netconf-port 830 --adapters arp,bfd --distinct-startup --yang /a.yang
    --yang /b -p /standard --call-home 192.0.2.1:4334 --limit depth=5 --limit connections=6
    -F one:a,b -F two: --log-level warn`;
  expect(options).toEqual(serveWith(...flags.split(/\s+/)).opts());
  expect(options).toMatchObject({ netconfPort: 830, restconfPort: 8443, features: { two: [] } });
});

it('knows a flag from its definition alone', () => {
  const serve = serveWith().option('--colour <name>').option('--no-bell').option('--map <file>');
  const { options, folder } = read('colour: red\nno-bell: true\nmap: map.txt', serve);
  expect(options).toMatchObject({ colour: 'red', bell: false, map: join(folder, 'map.txt') });
});

it('lets flags win, even with the default value, and keeps the limits that they do not name', () => {
  const flags = serveWith('--netconf-port', '8830', '--yang', 'flag.yang', '--limit', 'depth=9');
  const { options } = read('netconf-port: 1\nyang: [a]\nlimit: [depth=5, connections=6]', flags);
  expect(options).toMatchObject({ netconfPort: 8830, yang: ['flag.yang'] });
  expect(options.limit).toEqual({ depth: 9, connections: 6 });
});

it('starts paths at the folder of the file, or at home', () => {
  const { options, folder } = read('state-dir: ~/state\nyang: [models]\ntls-cert: ../cert.pem');
  expect(options).toMatchObject({
    stateDir: join(homedir(), 'state'),
    yang: [join(folder, 'models')],
    tlsCert: join(folder, '../cert.pem'),
  });
});

it.each([
  ['JSON', '{\n\t"netconf-port": 830,\n\t"distinct-startup": false\n}'],
  ['a byte-order mark and CRLF', '\uFEFF# ports\r\nnetconf-port: 830\r\n'],
  ['CR alone', '# ports\rnetconf-port: 830\r'],
  ['UTF-16', Buffer.from('\uFEFFnetconf-port: "830"\n', 'utf16le')],
])('reads %s', (_, content) => {
  expect(read(content).options.netconfPort).toBe(830);
});

it.each(['', '# nothing\n', '---\n'])('takes %j for no options', (content) => {
  expect(read(content).options).toEqual(serveWith().opts());
});

it('reads the files that the manual shows', () => {
  const [shown] = codeBlocks(projectText('docs/running/serve.md'), 'yaml');
  const shipped = projectText('packaging/yangway.yaml').replace(/^# (?=[\w-]+:| )/gm, '');
  expect([shown!, shipped].flatMap(faultsOf)).toEqual([]);
});

it.each([
  ['\nnetconf_port: 1', '2: There is no option "netconf_port". Did you mean "netconf-port"?'],
  ['--listen: a', '1: There is no option "--listen". Did you mean "listen"?'],
  ['config: other.yaml', '1: There is no option "config". "yangway serve --help" lists them.'],
  ['log-level: wran', '1: "wran" is no value for "log-level". Did you mean "warn"?'],
  ['limit:\n  detph: 3', '2: "detph=3" is no value for "limit". Did you mean "depth"?'],
  ['adapters: arpp', 'Did you mean "arp"?'],
  ['netconf-port: 70000', 'Expected a port from 0 to 65535.'],
  ['netconf-port: [1, 2]', '1: "netconf-port" takes one plain value here.'],
  ['listen:', '1: "listen" has no value.'],
  ['{ listen }', '1: "listen" has no value.'],
  ['distinct-startup: 2', '1: "distinct-startup" is true or false.'],
  ['yang: a\nyang: b', '2: This is set twice.'],
  ['listen: ::', 'Quote a value that ends in ":"'],
  ['limit:\n\tdepth: 1', '2: This is not valid YAML: Tabs are not allowed'],
  ['listen = 0.0.0.0', '1: Write one option a line'],
  ['listen:\u00a0::1\nadapters: none\n', '1: This is a no-break space'],
  ['limit:\n\u00a0\u00a0depth: 9\n', '2: This is a no-break space'],
  [Buffer.from('\n# caf\xe9\n', 'latin1'), '2: The text is not valid UTF-8. Save it as UTF-8.'],
])('refuses %j', (content, fault) => {
  expect(faultsOf(content)).toEqual([expect.stringContaining(fault)]);
});

it('runs the agent, or names the file and the line of every fault', async () => {
  const good = scratchFile('good.yaml', 'log-level: warn\ndistinct-startup: true\n');
  const agent = await agentForTest({ args: ['--config', good] });
  expect((await agent.restconf().get('/restconf/ds/ietf-datastores:startup')).status).toBe(200);

  const bad = scratchFile('bad.yaml', 'lisen: a\nnetconf-port: ssh\n');
  await expect(startAgent({ args: ['--config', bad] })).rejects.toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/bad\.yaml:1:1: error[^]*bad\.yaml:2:15: error/),
  });
});
