import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';
import { useShop } from '../agent/netconf/shop.js';
import { describeNeeding } from '../support/describe-needing.js';
import { type Need, program, PYTHON, pythonModule } from '../support/needs.js';
import { helloXml, NETCONF } from '../support/netconf-client.js';
import { scratchFolder } from '../support/scratch.js';

const JSCH = '/usr/share/java/jsch.jar';
const jsch: Need = () => (existsSync(JSCH) ? undefined : 'Debian package libjsch-java');
const fixture = (name: string) => join(import.meta.dirname, 'fixtures', name);

const t = useShop();
const run = promisify(execFile);

async function expectSessionThrough([command, ...args]: string[]) {
  const close = `<rpc message-id="1" xmlns="${NETCONF}"><close-session/></rpc>`;
  const running = run(command!, args);
  running.child.stdin!.end(`${helloXml('1.0')}]]>]]>${close}]]>]]>`);
  const [hello, reply, rest] = (await running).stdout.split(']]>]]>');
  expect(hello).toContain('<session-id>');
  expect(reply).toContain('<ok/>');
  expect(rest?.trim()).toBe('');
}

describeNeeding([program('javac', 'default-jdk-headless'), jsch], 'JSch', () => {
  it('opens a session with its default algorithms', async () => {
    const { netconfPort, password } = t.agent;
    const java = ['java', '-XX:TieredStopAtLevel=1', '-cp', JSCH, fixture('JschSession.java')];
    await expectSessionThrough([...java, `${netconfPort}`, password]);
  });
});

describeNeeding([program('ssh', 'openssh-client')], 'OpenSSH, as scrapli runs it', () => {
  it('opens a session that insists on a terminal', () =>
    expectSessionThrough(t.agent.sshCommand().toSpliced(1, 0, '-tt')));
});

describeNeeding(
  [program('ansible-playbook', 'ansible'), pythonModule('ncclient')],
  'Ansible',
  () => {
    it('configures and reads through its netconf and restconf modules', async () => {
      const { netconfPort, restconfPort, user, password } = t.agent;
      const variables = JSON.stringify({
        ...{ netconf_port: netconfPort, restconf_port: restconfPort },
        ...{ ansible_user: user, ansible_password: password, ansible_python_interpreter: PYTHON },
      });
      const env = {
        ...{ PATH: process.env.PATH, HOME: scratchFolder(), LC_ALL: 'C.UTF-8' },
        ANSIBLE_HOST_KEY_CHECKING: 'false',
      };
      const args = ['-i', '127.0.0.1,', '-e', variables, fixture('ansible-playbook.yaml')];
      const { stdout } = await run('ansible-playbook', args, { env }).catch((error) => error);
      expect(stdout).toMatch(/ok=7 .* unreachable=0 +failed=0/);
      expect((await t.agent.restconf().get('/restconf/data/shop:shop')).json).toEqual({
        'shop:shop': { name: 'by-netconf', item: [{ name: 'nail', code: 7 }] },
      });
    });
  },
);
