// A module for the shell's tests, and what the shell must do with it on any server.
import { execFile } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { openTerminal } from './terminal.js';

export const OFFICE = `module office {
  namespace "urn:example:office"; prefix o;
  import ietf-inet-types { prefix inet; }
  revision 2026-01-01;
  identity finish;
  identity oak { base finish; }
  identity steel { base finish; }
  container office {
    leaf name { type string; description "What the sign says."; }
    leaf lights { type enumeration { enum bright { description "For work."; } enum dim; } }
    leaf reception { type leafref { path "../desk/label"; } }
    list desk {
      key label;
      leaf label { type string; }
      leaf phone { type inet:ipv4-address; }
      leaf finish { type identityref { base finish; } }
      leaf chairs { type uint8 { range 0..9; } must ". < 3"; }
    }
    list round { key stop; ordered-by user; leaf stop { type string; } }
    leaf-list tag { type string; }
  }
}`;

export const lines = (...each: string[]) => each.map((line) => `${line}\n`).join('');

export function execute([file, ...args]: string[], input = '', env: object = {}) {
  return new Promise<{ status: number; stdout: string; stderr: string }>((resolve) => {
    const options = { env: { PATH: process.env.PATH, ...env }, maxBuffer: Infinity };
    const child = execFile(file, args, options, (error, stdout, stderr) =>
      resolve({ status: Number(error?.code ?? 0), stdout, stderr }),
    );
    child.stdin!.on('error', () => {}).end(input);
  });
}

export interface Way {
  /** Starts the shell. */
  command: string[];
  env?: object;
  /** For its files, if it has any. */
  folder?: string;
}

/** The tests build on each other, from an empty office. */
export function itRunsTheOffice(way: () => Way) {
  const terminal = () => openTerminal(way().command, way().env);
  const script = (...commands: string[]) => execute(way().command, lines(...commands), way().env);

  it('edits, compares and commits at a terminal', async () => {
    const { run, type, status } = await terminal();
    await run('conf');
    expect(await run('set off desk a1 phone 192.0.2.1 fin oa chairs 2')).toBe('');
    await run('edit office desk "b 2"');
    expect(await type('set chairs 1\r')).toContain('[edit office desk "b 2"]');
    expect(await run('show')).toBe(lines('chairs 1'));
    expect(await type('up\r')).toContain('[edit office]');
    await run('set round x; set round y; set round z; set tag [ p q ]; top');
    expect(await run('insert office round z before y')).toBe('');
    expect(await run('validate')).toBe(lines('The configuration is valid.'));
    expect(await run('commit')).toBe(lines('Committed.'));

    await run('delete office tag p; set office desk a1 chairs 0; insert office round y first');
    expect(await run('compare')).toBe(
      lines(
        '[edit office desk a1]',
        '- chairs 2',
        '+ chairs 0',
        '[edit office]',
        '> round y first',
        '- tag p',
      ),
    );
    await type('exit\r', /Discard the changes.*\(no\) $/);
    expect(await type('\r')).toMatch(/# $/);
    await run('rollback');
    expect(await run('show | compare')).toBe('');
    await run('exit');
    expect(await run('show configuration office desk | table')).toBe(
      lines(
        'label  phone      finish  chairs',
        'a1     192.0.2.1  oak     2',
        'b 2    -          -       1',
      ),
    );
    expect(await run('show conf office | display set | match "round [xz]"')).toBe(
      lines('set office round x', 'set office round z'),
    );
    expect(await run('show conf office round | count')).toBe(lines('Count: 3 lines'));
    await type('\x04', /\n/);
    expect(await status).toBe(0);
  });

  it('completes, explains, and refuses a value as it is typed', async () => {
    const { run, type } = await terminal();
    await type('conf\t', /configure $/);
    await run('');
    await type('set offi\t', /office $/);
    expect(await type('?', /# set office $/)).toMatch(/ name +<string> What the sign says\./);
    expect(await type('lights ?', /# set office lights $/)).toMatch(/bright +For work\.\n +dim\n/);
    await type('d\t', /dim $/);
    await type('rec\tb\t', /"b 2" $/);
    await type('desk a\t', /a1 $/);
    await type('fini\ts\t', /steel $/);
    await type('chairs 12', /12$/);
    expect(await type(' ', /error:[^]*12 $/)).toMatch(/error: chairs: .*12.*9/);
    expect(await run('')).toMatch(/^ +\^\nerror: chairs: /);
    expect(await run('compare')).toBe('');

    // Up twice, a word erased, and a character put in the middle.
    expect(await run('\x1b[A\x1b[A\x171\x01\x1b[3~s')).toBe('');
    expect(await run('show office desk a1 | set | except phone')).toBe(
      lines('set office desk a1 finish steel', 'set office desk a1 chairs 1'),
    );
    expect(await run('set office desk a1 chairs 5; commit')).toMatch(/^error: /);
    await run('discard');
  });

  it('ends a script at its first error, and commits nothing', async () => {
    const start = ['configure', 'show office name', 'set office name lost'];
    for (const wrong of [
      'set office lights loud',
      'set office desk a1 chairs 7',
      'delete office name',
    ]) {
      const { status, stdout, stderr } = await script(
        ...start,
        wrong,
        'commit',
        'delete office name',
      );
      expect([status, stdout]).toEqual([1, '']);
      expect(stderr).toMatch(
        wrong.includes('7') ? /error: (line 5|lines 3 to 4): / : /error: line [46]: /,
      );
    }
  });

  it('loads back what it shows', async () => {
    const name = String.raw`"a \"b\" \\ | ; # ? <&>\n\u009b31m\u202e é"`;
    const shows = ['set', 'json', 'xml'].map((format) => `show office | ${format}`);
    const { stdout } = await script('configure', `set office name ${name}`, 'commit', ...shows);
    expect(stdout).toMatch(/^[ -~é\n]+$/);
    const forms = stdout.split(/^(?=\{|<data)/m);
    expect(forms[0]).toContain(`set office name ${name}\n`);
    const reloads = forms.flatMap((form) => [
      'delete office',
      'commit',
      'load terminal',
      form,
      '.',
      'commit',
      shows[0],
    ]);
    expect(await script('configure', ...reloads)).toMatchObject({
      status: 0,
      stdout: forms[0].repeat(3),
    });
  });

  it('saves and loads files, or has none', async () => {
    const { folder } = way();
    if (!folder) {
      for (const command of ['load /etc/passwd', 'save x', 'load set "terminal"']) {
        expect(await script('configure', command)).toMatchObject({
          status: 1,
          stderr: expect.stringContaining('has no files'),
        });
      }
      return;
    }
    const [saved, small] = [join(folder, 'saved'), join(folder, 'small.json')];
    writeFileSync(small, '{"office:office": {"name": "small"}}');
    const { stdout } = await script(
      ...['configure', 'edit office', `save ${saved}`, `load replace ${small}`, 'show'],
      ...[`load replace ${saved}`, 'show | set'],
    );
    expect(stdout).toBe(`name small\n${readFileSync(saved, 'utf8')}`);
    expect(readFileSync(saved, 'utf8')).toContain('set office round z\nset office round y\n');
  });
}
