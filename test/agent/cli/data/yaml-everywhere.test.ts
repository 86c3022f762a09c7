import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { parse, parseAllDocuments } from 'yaml';
import { agentForTest } from '../../../support/agent-for-test.js';
import { runCli } from '../../../support/cli.js';
import { scratchFolder } from '../../../support/scratch.js';

const MODULE = `module m { namespace "urn:m"; prefix m;
  container c { leaf-list v { type string; ordered-by user; } }
  leaf serial { config false; type string; }
  rpc ping { output { leaf release { type string; } } }
}`;

it('takes and prints YAML, and saved forms, around a running device', async () => {
  const cwd = scratchFolder({
    'init.yaml': 'm:c: {v: [NO]}',
    'state.yaml': 'm:serial: 010',
    'replies.yaml': 'm:ping:\n  release: 1.10',
    'set.yaml': 'ietf-yang-instance-data:instance-data-set:\n  content-data:\n    m:c: {v: [2.0]}',
    'reply.xml': '<rpc-reply><data><c xmlns="urn:m"><v>saved</v></c></data></rpc-reply>]]>]]>',
    'load.yaml': '# more\nm:c:\n  v: [1e3]\n',
  });
  const files = { init: 'init', operational: 'state', replies: 'replies' };
  const args = Object.entries(files).flatMap(([flag, name]) => [
    `--${flag}`,
    join(cwd, `${name}.yaml`),
  ]);
  const agent = await agentForTest({ simulate: true, yang: [MODULE], args });
  const yangway = (command: string, input?: string) => {
    const words = [...command.split(' '), '--state-dir', agent.stateDir];
    const { status, stdout, stderr } = runCli(words, { cwd, input });
    expect(status, stderr).toBe(0);
    return stdout;
  };

  expect(yangway('apply --format yaml set.yaml')).toContain('applied: true\n');
  yangway('apply reply.xml');
  const commands = 'rpc ping | yaml\nconfigure\nload load.yaml\ncommit\nsave out.yaml\n';
  expect(yangway('shell', commands)).toContain('m:release: "1.10"\n');
  expect(yangway('get --state --format yaml /m:serial')).toBe('m:serial: "010"\n');
  const expected = 'm:c:\n  v:\n    - "NO"\n    - "2.0"\n    - saved\n    - "1e3"\n';
  expect(readFileSync(join(cwd, 'out.yaml'), 'utf8')).toContain(expected);
  expect(yangway('export --format yaml')).toContain(expected);

  const watch =
    'watch --since 2000-01-01T00:00:00Z --count 2 /ietf-netconf-notifications:netconf-config-change --format';
  const events = parseAllDocuments(yangway(`${watch} yaml`), { version: '1.1' });
  const lines = yangway(`${watch} json`).trim().split('\n');
  expect(events.map((event) => event.toJS())).toEqual(lines.map((line) => JSON.parse(line)));
  expect(events).toHaveLength(2);
});

it('prints the same OpenAPI document as YAML', () => {
  const cwd = scratchFolder({ 'm.yang': MODULE });
  const print = (format: string) =>
    runCli(['openapi', '--yang', 'm.yang', '--subtree', '/m:c', '--format', format], { cwd })
      .stdout;
  expect(parse(print('yaml'), { version: '1.1' })).toEqual(JSON.parse(print('json')));
});
