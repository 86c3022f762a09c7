import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { Child } from '../rig/child.js';
import { describeNeeding } from '../support/describe-needing.js';
import { codeBlocks, projectText } from '../support/manual.js';
import { CLI, program, PROJECT } from '../support/needs.js';
import { scratchFolder } from '../support/scratch.js';

const PAGE = projectText('docs/extending/tutorial.md');

it.each([
  ['yang', 'hosts.yang', 20],
  ['js', 'adapter.mjs', 49],
])('shows the %s of examples/tutorial/%s, in at most %i lines', (language, file, most) => {
  const text = projectText(`examples/tutorial/${file}`);
  expect(codeBlocks(PAGE, language)).toEqual([text]);
  expect(text.trimEnd().split('\n').length).toBeLessThanOrEqual(most);
});

describeNeeding([program('curl')], 'the tutorial', () => {
  it('prints what it says', async () => {
    const cwd = scratchFolder();
    cpSync(join(PROJECT, 'examples/tutorial'), cwd, { recursive: true });
    const start = (script: string) => {
      const npx = `npx() { shift; exec '${process.execPath}' '${CLI}' "$@"; }`;
      return new Child(['bash', '-euc', `${npx}\n${script}`], { cwd, env: { no_proxy: '*' } });
    };
    const [types, serve, ...requests] = codeBlocks(PAGE, 'sh');
    await start(types!).output();
    expect(readFileSync(join(cwd, 'model.d.ts'), 'utf8')).toContain("'/hosts:hosts/host':");

    const agent = start(`${serve!.trim()} --netconf-port 0 --restconf-port 0`);
    onTestFinished(() => agent.stop());
    await agent.printed(/adapters running: hosts/);
    const [, port] = /https:\S+:(\d+)/.exec(agent.stdout)!;
    const output = await start(requests.join('\n').replaceAll('8443', port!)).output();
    const essence = (text: string) => text.replace(/\d{4}-\S+Z/g, 'TIME').replace(/\s/g, '');
    expect(essence(output)).toBe(essence(codeBlocks(PAGE, 'text').join('')));
  });
});
