import { expect, it, onTestFinished } from 'vitest';
import { DEVICE_NEEDS, NCCLIENT } from '../rig/device.js';
import { Rig } from '../rig/rig.js';
import { describeNeeding } from '../support/describe-needing.js';
import { codeBlocks, projectText } from '../support/manual.js';
import { program, PYTHON } from '../support/needs.js';
import { copyProject, lendDependencies } from '../support/project-copy.js';

const AS_A_USER = ['unshare', '--map-user=1000', '--map-group=1000'];

describeNeeding([...DEVICE_NEEDS, NCCLIENT, program('git')], 'the README', () => {
  it('has a first screen that works as typed, without privileges', async () => {
    const rig = new Rig();
    onTestFinished(() => rig.close());
    const [namespace, clone, home] = [await rig.namespace(), rig.folder(), rig.folder()];
    copyProject(clone);
    lendDependencies(clone);
    const env = {
      HOME: home,
      XDG_STATE_HOME: '',
      no_proxy: '*',
      npm_config_update_notifier: 'false',
    };
    const shell = (script: string) =>
      namespace.spawn([...AS_A_USER, 'bash', '-euo', 'pipefail', '-c', script], {
        cwd: clone,
        env,
      });

    const [firstScreen] = projectText('README.md').split(/^## /m);
    const [start, ...others] = codeBlocks(firstScreen!, 'sh');
    const npm = shell(start!);
    await npm.printed(/^yangway ready/m);
    const output = await shell(`python3() { ${PYTHON} "$@"; }\n${others.join('\n')}`).output();
    expect(output).not.toMatch(/ietf-restconf:errors/);
    expect(output).toContain(codeBlocks(firstScreen!, 'text')[0]);
    expect(output).toContain('"name": "demo0"');
    expect(output).toContain('"name": "demo1"');
    expect(output).toContain('<name>demo0</name>');
    await npm.stop('SIGINT');
    expect(npm.stderr).toContain('"signal":"SIGINT","msg":"stopping"');
  });
});
