import type { Command } from 'commander';
import { execFileSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { createProgram } from '../../agent/cli/program.js';
import { codeBlocks, PAGES, projectText } from '../support/manual.js';
import { CLI } from '../support/needs.js';

const program = createProgram();
const withSubcommands = (command: Command): Command[] => [
  command,
  ...command.commands.flatMap(withSubcommands),
];
const fullName = (command: Command): string =>
  command.parent ? `${fullName(command.parent)} ${command.name()}` : command.name();

function helpOf(command: Command): string {
  let help = '';
  command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
  return help;
}

/** The subcommands and flags, in a script's calls of yangway, that do not exist. */
function unknownWordsIn(script: string): string[] {
  const plain = script
    .replaceAll('\\\n', ' ')
    .replace(/'[^']*'|"[^"]*"|\$\(.*?\)/g, 'TEXT')
    .replace(/#.*/g, '');
  return [...plain.matchAll(/(?:^ *|[|&;$] |npx |sudo )yangway ([^|<>&;\n]*)/gm)].flatMap(
    ([, call]) => {
      const words = call!.trim().split(/ +/);
      let command = program;
      while (command.commands.length > 0 && /^(?!help$)\w/.test(words[0] ?? '')) {
        const name = words.shift()!;
        const subcommand = command.commands.find((each) => each.name() === name);
        if (!subcommand) return [name];
        command = subcommand;
      }
      const flags = ['--help', ...command.options.flatMap(({ short, long }) => [short, long])];
      return words.filter((word) => /^--?[a-z]/i.test(word) && !flags.includes(word.split('=')[0]));
    },
  );
}

it('finds a command or a flag that does not exist', () => {
  const script = 'yangway sevre\ncat x | yangway user add --admin \\\n  --root bob';
  expect(unknownWordsIn(script)).toEqual(['sevre', '--root']);
});

it.each(withSubcommands(program).map((command) => [fullName(command), command] as const))(
  '%s --help has a description and examples',
  (name, command) => {
    const [, examples = ''] = helpOf(command).split('\nExamples:\n');
    expect(command.description()).not.toBe('');
    expect(examples).toContain(`${name}`);
    expect(unknownWordsIn(examples)).toEqual([]);
  },
);

it.each(PAGES)('%s uses only commands and flags that exist', (page) => {
  const scripts = ['sh', 'console'].flatMap((kind) => codeBlocks(projectText(page), kind));
  expect(scripts.flatMap(unknownWordsIn)).toEqual([]);
});

it('--version prints that of the package', () => {
  const { version } = JSON.parse(projectText('package.json'));
  expect(execFileSync(process.execPath, [CLI, '--version'], { encoding: 'utf8' })).toBe(
    `${version}\n`,
  );
});
