import { once } from 'node:events';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { afterAll, expect, it, onTestFinished } from 'vitest';
import { Daemon } from '../../../adapters/system/frr/daemon.js';
import { checkVersion, MINIMUM_VERSIONS } from '../../../datastore/minimum-versions.js';
import { Rig } from '../../rig/rig.js';
import { startAgent } from '../../support/agent.js';
import { NO_LOG } from '../../support/datastores.js';
import { describeNeeding } from '../../support/describe-needing.js';
import { projectText } from '../../support/manual.js';
import { program, root } from '../../support/needs.js';

const rig = new Rig();
afterAll(() => rig.close());

it('compares versions by their numbers', () => {
  for (const good of ['5.12', '5.12.0-rc1', '5.100', '6.1.0-18-amd64', '10.0', 'unknown']) {
    expect(() => checkVersion('Linux', good, 'It')).not.toThrow();
  }
  for (const old of ['5.9.16', '5.11.99', '4.18.0-553.el8', '5']) {
    expect(() => checkVersion('Linux', old, 'It')).toThrow(
      `It has version ${old}, and yangway needs Linux 5.12 or later.`,
    );
  }
});

it('has each minimum in the manual', () => {
  for (const [name, version] of Object.entries(MINIMUM_VERSIONS)) {
    expect(projectText('docs/running/install.md')).toMatch(
      new RegExp(`\\| ${name} +\\| ${version} +\\|`),
    );
  }
});

it('gives an old FRR no configuration', async () => {
  const [folder, commands] = [rig.folder(), [] as string[]];
  const server = createServer((socket) =>
    socket.on('data', (command) => {
      commands.push(command.toString().slice(0, -1));
      socket.write('FRRouting 6.0.2 (router).\n\0\0\0\0');
    }),
  );
  await once(server.listen(join(folder, 'bgpd.vty')), 'listening');
  onTestFinished(() => void server.close());
  const daemon = new Daemon({ log: NO_LOG, memo: { read: () => undefined, write() {} } }, 'bgpd');
  const stanza = {
    title: 'BGP',
    pattern: 'bgp',
    enter: ['router bgp 1'],
    settings: [],
    remove: [],
  };
  const keeping = daemon.keep(folder, [stanza]).finally(() => daemon.close());
  await expect(keeping).rejects.toThrow('The daemon bgpd has version 6.0.2, and yangway needs FRR');
  expect(commands).toEqual(['enable', 'show version']);
});

describeNeeding([root, program('setarch', 'util-linux')], 'an old kernel', () => {
  it('is named as the reason why an adapter does not start', async () => {
    const prefix = ['unshare', '--net', 'setarch', '--uname-2.6'];
    await expect(startAgent({ prefix, args: ['--adapters', 'interfaces'] })).rejects.toThrow(
      /^error: .*The kernel has version 2\.6\..* needs Linux 5\.12 or later\./m,
    );
  });
});
