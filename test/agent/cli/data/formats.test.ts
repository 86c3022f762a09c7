import { execFileSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { parseXml } from '../../../../yang/xml/element.js';
import { runCli } from '../../../support/cli.js';
import { CLI } from '../../../support/needs.js';
import { scratchFolder } from '../../../support/scratch.js';
import { MODULE } from '../../../yang/yaml/model.js';

const FILES = {
  'm.yang': MODULE,
  'bad.yang': 'module bad {\n  namespace "urn:bad"; prefix b;\n  leaf x { type strin; }\n}',
  'good.yaml': 'm:c:\n  name: 1.10\n',
  'good.json': '{"m:c": {"name": "1.10"}}',
  'other.yaml': 'm:c:\n  name: 1.1\n',
  'a,b.yaml': 'm:c:\n  small: "<5%>"\n',
  'loaded.cjs': `process.on('exit', () => console.log(Object.keys(require.cache).some((file) => file.includes('node_modules/yaml/'))));`,
};
const yangway = (command: string) => runCli(command.split(' '), { cwd: scratchFolder(FILES) });

it('prints SARIF', () => {
  const { status, stdout } = yangway('check --format sarif bad.yang');
  const physicalLocation = { artifactLocation: { uri: 'bad.yang' }, region: { startLine: 3 } };
  expect(status).toBe(1);
  expect(JSON.parse(stdout)).toMatchObject({
    version: '2.1.0',
    runs: [{ results: [{ level: 'error', ruleIndex: 0, locations: [{ physicalLocation }] }] }],
  });
});

it('prints a JUnit case for each file, and goes on past a missing one', () => {
  const { status, stdout } = yangway(
    'validate -m m.yang --format junit good.yaml none.json a,b.yaml',
  );
  const cases = parseXml(stdout).children[0].children;
  expect(status).toBe(2);
  expect(stdout).toContain('tests="3" failures="2"');
  expect(cases.map(({ children }) => children[0]?.text)).toEqual([
    undefined,
    expect.stringContaining('no such file'),
    expect.stringMatching(/^a,b.yaml:2:3: error: .*<5%>/),
  ]);
});

it('prints a GitHub annotation on one line', () => {
  expect(yangway('validate -m m.yang --format github a,b.yaml').stdout).toMatch(
    /^::error file=a%2Cb.yaml,line=2,col=3,title=invalid-value::.*<5%25>.*%0Apath: \/m:c\/small\n$/,
  );
});

it.each(['check none.yang', 'diff -m m.yang good.json none.json'])(
  'prints JSON for %s',
  (command) => {
    const { status, stdout } = yangway(`${command} --format json`);
    expect(status).toBe(2);
    expect(JSON.parse(stdout)).toMatchObject({
      valid: false,
      diagnostics: [{ message: expect.stringContaining('none.') }],
    });
  },
);

it.each([
  ['good.yaml', 0],
  ['other.yaml', 1],
  ['a,b.yaml', 2],
])('diff --exit-code with %s', (file, status) => {
  expect(yangway(`diff -m m.yang --exit-code good.json ${file}`).status).toBe(status);
});

it('prints a sample and a schema', () => {
  expect(yangway('sample m.yang --to yaml --subtree /m:c/small').stdout).toBe('m:c:\n  small: 1\n');
  expect(JSON.parse(yangway('json-schema m.yang').stdout).properties).toHaveProperty(['m:c']);
});

it.each([
  ['good.json', 'false\n'],
  ['good.yaml', 'true\n'],
])('loads the YAML parser only for YAML: %s', (file, isLoaded) => {
  const args = ['-r', './loaded.cjs', CLI, 'validate', '-m', 'm.yang', file];
  const options = { cwd: scratchFolder(FILES), encoding: 'utf8' } as const;
  expect(execFileSync(process.execPath, args, options)).toBe(isLoaded);
});
