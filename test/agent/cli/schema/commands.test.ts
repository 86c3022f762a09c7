import { describe, expect, it } from 'vitest';
import { runCli } from '../../../support/cli.js';
import { scratchFolder } from '../../../support/scratch.js';
import { moduleOf } from '../../../yang/compiler/modules.js';

const run = (command: string, files?: Record<string, string>) =>
  runCli(command.split(' '), { cwd: scratchFolder(files) });

const good = {
  'm.yang': moduleOf('m', 'feature f; leaf a { type int8; } leaf b { if-feature f; type int8; }'),
};
const bad = { 'm.yang': moduleOf('m', '\tleaf a { type strng; }\nlef b;') };

describe('check', () => {
  it('is silent about a valid module', () => {
    expect(run('check m.yang', good)).toEqual({ status: 0, stdout: '', stderr: '' });
  });

  it('shows every error under its line', () => {
    expect(run('check m.yang', bad)).toEqual({
      status: 1,
      stdout: '',
      stderr: `m.yang:2:16: error: The type "strng" is not defined. Did you mean "string"?
    2 |     leaf a { type strng; }
      |                   ^
m.yang:3:1: error: "lef" is not a YANG keyword. Did you mean "leaf"?
    3 | lef b;
      | ^
2 errors
`,
    });
  });

  it('gives programs JSON', () => {
    const { status, stdout } = run('check --format json m.yang', bad);
    const { valid, diagnostics } = JSON.parse(stdout);
    expect([status, valid, diagnostics.length]).toEqual([1, false, 2]);
    expect(diagnostics[0]).toMatchObject({
      severity: 'error',
      file: 'm.yang',
      line: 2,
      column: 16,
      value: 'strng',
      suggestion: 'string',
    });
    expect(JSON.parse(run('check --format json m.yang', good).stdout)).toEqual({
      valid: true,
      diagnostics: [],
    });
  });

  it('fails on a warning only with --strict', () => {
    const files = { 'm.yang': moduleOf('m', 'container c { must "gone"; }') };
    expect(run('check m.yang', files)).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('warning:'),
    });
    expect(run('check --strict m.yang', files).status).toBe(1);
  });

  it('checks every revision in a folder', () => {
    const { status, stderr } = run('check .', {
      'm@2020-01-01.yang': moduleOf('m', 'revision 2020-01-01; leaf a;'),
      'm@2021-01-01.yang': moduleOf('m', 'revision 2021-01-01;'),
    });
    expect([status, stderr.match(/^.*error:/gm)]).toEqual([1, ['m@2020-01-01.yang:2:27: error:']]);
  });

  it("keeps a file's control characters from the terminal", () => {
    const { stderr } = run('check m.yang', {
      'm.yang': moduleOf('m', 'leaf "\x1b[2J\u202e" { type int8; }'),
    });
    expect(stderr).toContain('\\u001b[2J\\u202e');
    expect([stderr.includes('\x1b'), stderr.includes('\u202e')]).toEqual([false, false]);
  });

  it('reads anchors in patterns only when told to', () => {
    const files = {
      'm.yang': moduleOf('m', `leaf a { type string { pattern '^x$'; } default x; }`),
    };
    expect(run('check m.yang', files).status).toBe(1);
    expect(run('check --anchored-patterns m.yang', files).status).toBe(0);
  });

  it.each([
    ['check gone.yang', 'gone.yang: no such file or directory'],
    ['check -p gone m.yang', 'gone: no such file or directory'],
    ['check ietf-interface', 'Did you mean "ietf-interfaces"?'],
    ['check -F m:g m.yang', 'The module "m" has no feature "g".'],
    ['check -F m m.yang', 'Expected MODULE:FEATURE'],
    ['tree --subtree /m:c m.yang', 'The schema has no node "m:c"'],
    ['check', 'missing required argument'],
  ])('exits with 2 for "%s"', (command, message) => {
    expect(run(command, good)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    });
  });
});

describe('tree and types', () => {
  it('follow the chosen features', () => {
    expect(run('tree -F m: m.yang', good).stdout).toBe('module: m\n  +--rw a?   int8\n');
    expect(run('types m.yang', good).stdout).toContain('m:b');
    expect(run('types -F m: m.yang', good).stdout).not.toContain('m:b');
  });

  it('print nothing but the errors of an invalid module', () => {
    for (const command of ['tree m.yang', 'types m.yang']) {
      expect(run(command, bad)).toMatchObject({
        status: 1,
        stdout: '',
        stderr: expect.stringContaining('2 errors'),
      });
    }
  });
});
