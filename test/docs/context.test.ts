import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { Child } from '../rig/child.js';
import { describeNeeding } from '../support/describe-needing.js';
import { codeBlocks, projectText } from '../support/manual.js';
import { CLI, program, PROJECT } from '../support/needs.js';
import { scratchFolder } from '../support/scratch.js';

const PAGE = projectText('docs/extending/context.md');
const EXAMPLE = 'examples/context';

it(`shows every file of ${EXAMPLE} as it is`, () => {
  const files = readdirSync(join(PROJECT, EXAMPLE)).filter((file) => /\.(mjs|yang)$/.test(file));
  const shown = [...codeBlocks(PAGE, 'yang'), ...codeBlocks(PAGE, 'js')];
  expect(shown.sort()).toEqual(files.map((file) => projectText(`${EXAMPLE}/${file}`)).sort());
});

describeNeeding([program('curl')], "the examples of an adapter's context", () => {
  it('print what the page says', async () => {
    const cwd = scratchFolder();
    cpSync(join(PROJECT, EXAMPLE), cwd, { recursive: true });
    const npx = `npx() { shift; exec '${process.execPath}' '${CLI}' "$@"; }`;
    const start = (script: string) =>
      new Child(['bash', '-euc', `${npx}\n${script}`], { cwd, env: { no_proxy: '*' } });
    const [serve, functions] = codeBlocks(PAGE, 'sh');
    const agent = start(`${serve!.trim()} --netconf-port 0 --restconf-port 0`);
    onTestFinished(() => agent.stop());
    await agent.printed(/adapters running/);
    const [, port] = /https:\S+:(\d+)/.exec(agent.stdout)!;

    const transcript = codeBlocks(PAGE, 'console').join('');
    const commands = transcript.match(/(?<=^\$ ).*/gm)!;
    const script = [functions!.replace('8443', port!), ...commands].join('\n');
    expect(await start(script).output()).toBe(transcript.replace(/^\$ .*\n/gm, ''));
  });
});
