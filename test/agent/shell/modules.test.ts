import { join } from 'node:path';
import { expect, it } from 'vitest';
import { compileWhatFits } from '../../../agent/cli/device/whole-schema.js';
import { agentForTest } from '../../support/agent-for-test.js';
import { CLI, PROJECT } from '../../support/needs.js';
import { execute, lines } from './office.js';

it("does without a vendor's modules that do not compile, and says so", () => {
  const bodies = {
    good: 'leaf good { type string; }',
    broken: 'leaf broken { type nothing; }',
    importer: 'import broken { prefix b; } leaf importer { type string; }',
  };
  const texts = Object.entries(bodies).map(([name, body]) => [
    `${name}.yang`,
    `module ${name} { namespace "urn:${name}"; prefix p; ${body} }`,
  ]);
  const listed = [...Object.keys(bodies), 'withheld'].map((name) => ({
    name,
    implemented: true,
    features: ['unheard-of'],
  }));
  const warnings: string[] = [];
  const { schema } = compileWhatFits(listed, Object.fromEntries(texts), (text) =>
    warnings.push(text),
  );
  expect(schema.root.dataChildren.map(({ name }) => name)).toEqual(['good']);
  expect(warnings).toEqual([
    'The server does not give its module withheld.',
    expect.stringMatching(/^broken.yang is left out, with 1 that need it. Line 1: .*nothing/),
    expect.stringContaining('features do not fit'),
  ]);
});

it('finds out what the server mounts', async () => {
  const [vrf, red] = ['vrf.xml', 'red.json'].map((name) => join(PROJECT, 'examples/mount', name));
  const agent = await agentForTest({ args: ['--ext-data', vrf, '--init', red] });
  const route = 'routing control-plane-protocols control-plane-protocol static more';
  const set = `set network-instances network-instance red vrf-root ${route}`;
  const { stdout, stderr } = await execute(
    [process.execPath, CLI, 'shell', '--state-dir', agent.stateDir],
    lines('configure', set, 'compare | set', 'commit', 'show | set | match more'),
  );
  expect([stdout, stderr.replace(/Downloading.*\n/g, '')]).toEqual([
    lines(set, set),
    'Committed.\n',
  ]);
});
