import { execFile } from 'node:child_process';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { fitData } from '../../agent/simulator/fit-data.js';
import { connect } from '../../client/index.js';
import { fingerprintOf } from '../../client/key-line.js';
import { agentForTest } from '../support/agent-for-test.js';
import { describeNeeding } from '../support/describe-needing.js';
import { CLI, program, root } from '../support/needs.js';
import { textsOf } from '../support/netconf-client.js';
import { NETCONFD, startNetconfd } from '../support/netconfd.js';
import { schemaOf } from '../support/schema.js';
import { scratchFile, scratchFolder } from '../support/scratch.js';

const MODULE = `module office {
  namespace "urn:example:office"; prefix o;
  revision 2026-01-01;
  feature garden;
  container office {
    leaf name { type string; }
    leaf trees { if-feature garden; type uint8; }
    list desk { key number; leaf number { type uint8; } }
    leaf boss { type leafref { path "../desk/number"; } }
  }
}`;
const NAME = '<name> A &amp; &lt;B&gt;\n C </name>';
const office = (content: string) => `<office xmlns="urn:example:office">${content}</office>`;
const OFFICE = office(`${NAME}<desk><number>7</number></desk>`);
const PASSWORD = 'correct horse';

function clone(folder: string, { port, hostKey }: { port: number; hostKey: string }) {
  const args = [
    'clone',
    '-d',
    `admin@127.0.0.1:${port}`,
    '--host-key',
    fingerprintOf(hostKey),
    folder,
  ];
  return new Promise<{ status: unknown; stderr: string }>((resolve) =>
    execFile(
      process.execPath,
      [CLI, ...args],
      { env: { YANGWAY_PASSWORD: PASSWORD } },
      (error, _, stderr) => resolve({ status: error?.code ?? 0, stderr }),
    ),
  );
}

describeNeeding([root, program(NETCONFD, 'netconfd')], 'a clone of netconfd', () => {
  it('stands in for it, with its modules, configuration and state', async () => {
    const netconfd = await startNetconfd(scratchFile('office.yang', MODULE));
    onTestFinished(() => netconfd.stop());
    const server = await netconfd.serveSsh(PASSWORD);
    const real = await connect({ ...server, host: '127.0.0.1', username: 'a', password: PASSWORD });
    await real.editConfig(office('<name>A &amp; B</name><desk><number>7</number></desk>'), {
      target: 'candidate',
    });
    await real.commit();
    const state = await real.get();
    await real.close();

    const folder = join(scratchFolder(), 'copy');
    const cloned = await clone(folder, server);
    expect(cloned, cloned.stderr).toMatchObject({ status: 0 });
    const client = await (await agentForTest({ simulate: true, yang: [folder] })).netconf();
    const modulesIn = (uris: readonly string[]) =>
      uris.flatMap((uri) => /module=([^&]+)/.exec(uri)?.[1] ?? []);
    expect(modulesIn(client.capabilities)).toEqual(
      expect.arrayContaining(modulesIn(real.capabilities)),
    );
    expect(await client.getConfig()).toContain('<name>A &amp; B</name><desk><number>7</number>');
    expect(textsOf(state, 'sysname')).toEqual(['Linux']);
    expect(textsOf(await client.get(), 'sysname')).toEqual(['Linux']);
    await client.editConfig(office('<boss>7</boss>'));
    await expect(client.editConfig(office('<boss>8</boss>'))).rejects.toThrow();
  });
});

it("keeps an agent's features and text, and overwrites nothing", async () => {
  const agent = await agentForTest({ simulate: true, yang: [MODULE], args: ['-F', 'office:'] });
  await (await agent.netconf()).editConfig(OFFICE);
  const [folder, server] = [scratchFolder(), { port: agent.netconfPort, hostKey: agent.hostKey }];
  expect(await clone(folder, server)).toEqual({ status: 0, stderr: '' });
  expect(statSync(join(folder, 'config.xml')).mode & 0o077).toBe(0);
  expect(await clone(folder, server)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('not empty'),
  });

  const client = await (await agentForTest({ simulate: true, yang: [folder] })).netconf();
  expect(await client.getConfig()).toBe(OFFICE);
  await expect(client.editConfig(office('<trees>1</trees>'))).rejects.toThrow(/trees/);
});

it('leaves out the data that does not fit the modules, and what then lacks its target', () => {
  const desks =
    '<desk><number>7</number></desk><desk><number>300</number></desk><desk><number>8</number></desk>';
  const data = `<hidden xmlns="urn:x"><a/></hidden>${office(`${NAME}<pets/>${desks}<boss>9</boss>`)}`;
  const { text, faults } = fitData(schemaOf(MODULE), data, 'config');
  expect(text).toContain(NAME);
  expect(textsOf(text, 'number')).toEqual(['7', '8']);
  expect(text).not.toMatch(/hidden|pets|boss/);
  expect(faults.join()).toMatch(/<hidden>.*<pets>.*300/);
});
