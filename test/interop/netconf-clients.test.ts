import { execFile } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';
import { editConfig, named, SHOP_FILE, useShop } from '../agent/netconf/shop.js';
import { describeNeeding } from '../support/describe-needing.js';
import { CLI, program, PYTHON, pythonModule } from '../support/needs.js';
import { helloXml, NETCONF } from '../support/netconf-client.js';

/** yangcli 2.13 cannot parse the notification that shop has inside a list. */
const KIOSK = `module kiosk {
  yang-version 1.1;
  namespace "urn:example:kiosk";
  prefix k;
  revision 2026-01-01;
  container kiosk { leaf shelves { type uint8; } }
}`;

const t = useShop({ yang: [SHOP_FILE, KIOSK] });
const run = promisify(execFile);

describeNeeding([pythonModule('ncclient')], 'ncclient', () => {
  it('edits, commits, reads and subscribes', async () => {
    const { netconfPort, password, keyFile } = t.agent;
    const script = join(import.meta.dirname, 'fixtures/ncclient-session.py');
    const { stdout } = await run(PYTHON, [script, `${netconfPort}`, password, keyFile]);
    expect(JSON.parse(stdout)).toEqual({
      changedBy: 'admin',
      subtree: ['Café & co', 'nail'],
      xpath: ['nail'],
      reportAll: ['Café & co', '1', 'nail'],
      schema: readFileSync(SHOP_FILE, 'utf8'),
      getData: ['Café & co', 'nail'],
      error: ['invalid-value', '/shop:shop/shop:floors'],
      afterDelete: ['Café & co'],
    });
  });
});

describeNeeding([program('ssh', 'openssh-client')], 'OpenSSH', () => {
  const rpc = (content: string) => `<rpc message-id="1" xmlns="${NETCONF}">${content}</rpc>`;

  /** As `ssh -s netconf < FILE` does. */
  function pipe(messages: string[], [command, ...args] = t.agent.sshCommand()) {
    const running = run(command!, args);
    running.child.stdin!.end(messages.map((message) => `${message}\n]]>]]>\n`).join(''));
    return running;
  }

  it('runs a file of requests, and exits with 0', async () => {
    const read = '<get-config><source><running/></source></get-config>';
    const { stdout } = await pipe([helloXml('1.0'), rpc(editConfig(named('a'))), rpc(read)]);
    const [hello, edited, data, rest] = stdout.split(']]>]]>');
    expect(hello).toContain('<session-id>');
    expect(edited).toContain('<ok/>');
    expect(data).toContain(named('a'));
    expect(rest).toBe('');
  });

  it('is told why a session is cut', async () => {
    await expect(pipe([helloXml('1.1'), rpc('<get/>')])).rejects.toMatchObject({
      code: 1,
      stderr: expect.stringContaining('Expected a chunk header'),
    });
  });

  it.each(['ed25519', 'rsa'])('logs in with a key of type %s', async (type) => {
    const { folder, stateDir, keyFile } = t.agent;
    const key = join(folder, type);
    await run('ssh-keygen', ['-q', '-t', type, '-N', '', '-f', key]);
    await run(process.execPath, [
      CLI,
      'user',
      'add',
      type,
      '--key',
      `${key}.pub`,
      '--state-dir',
      stateDir,
    ]);
    const command = t.agent.sshCommand(type).map((word) => (word === keyFile ? key : word));
    const { stdout } = await pipe([helloXml('1.0'), rpc('<close-session/>')], command);
    expect(stdout).toContain('<ok/>');
  });
});

describeNeeding([program('yangcli')], 'yangcli', () => {
  it('builds its schema from get-schema, and edits by it', async () => {
    const { folder, netconfPort, password } = t.agent;
    const script = join(folder, 'script');
    const commands = [
      'merge /kiosk/shelves value=3',
      `create /interfaces/interface[name='eth9'] -- type='ianaift:ethernetCsmacd'`,
      'commit',
      'xget-config /kiosk source=running',
    ];
    writeFileSync(script, `${commands.join('\n')}\n`);
    const login = [
      '--server=127.0.0.1',
      `--ncport=${netconfPort}`,
      '--user=admin',
      `--password=${password}`,
    ];
    const running = run('yangcli', [...login, '--batch-mode', `--run-script=${script}`], {
      cwd: folder,
      env: { ...process.env, HOME: folder },
    });
    running.child.stdin!.end();
    const { stdout } = await running;
    const stored = await t.a.getConfig();
    expect(stored, stdout).toContain(
      '<kiosk xmlns="urn:example:kiosk"><shelves>3</shelves></kiosk>',
    );
    expect(stored).toMatch(/<name>eth9<.*:ethernetCsmacd</);
    expect(stdout).toContain('shelves 3');
    const failed = [...stdout.matchAll(/Auto-load for module '(.*)' failed/g)].map(
      ([, name]) => name,
    );
    expect(failed.filter((name) => name !== 'shop')).toEqual([]);
  });
});
