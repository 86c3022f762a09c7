import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Argument, Command, Option } from 'commander';

/** A parser is a function, so these show what it takes. */
const SAMPLES = ['0', '1', '65535', '1000000', 'auto', 'none', 'module:feature', 'module:'];

export async function commandLineFacts(checkout: string): Promise<string[]> {
  const { createProgram } = await import(join(checkout, 'agent/cli/program.ts'));
  const { BUILT_IN_ADAPTERS } = await import(join(checkout, 'adapters/built-in.ts'));
  const { applyOptionsFile } = await import(join(checkout, 'agent/cli/agent/options-file.ts'));
  const program: Command = createProgram();
  const serve = program.commands.find((command) => command.name() === 'serve')!;
  const limits = helpOf(serve).match(/(?<=^ +)[\w-]+=\d+$/gm) ?? [];
  const samples = [...SAMPLES, ...Object.keys(BUILT_IN_ADAPTERS), ...limits.map(leastLimit)];
  return [
    ...commandFacts(program, samples),
    ...limits.map((limit) => `yangway serve --limit defaults to ${limit}`),
    ...fileKeys(serve, applyOptionsFile).map((key) => `yangway serve --config has the key ${key}`),
    ...variablesIn(join(checkout, 'dist')).map((name) => `yangway reads $${name}`),
  ];
}

const leastLimit = (setting: string) => setting.replace(/\d+$/, '1');

export function commandFacts(command: Command, samples = SAMPLES, parent = ''): string[] {
  const name = parent + command.name();
  const below = (subject: string, facts: string[]) => facts.map((fact) => `${subject} ${fact}`);
  const needed = command.options.filter(({ mandatory }) => mandatory).map(({ long }) => long);
  const own = [
    ...command.aliases().map((alias) => `is also ${alias}`),
    `needs ${needed.join(' and ') || 'no flag'}`,
    ...argumentCounts(command.registeredArguments).map((count) => `takes ${count} arguments`),
    ...command.registeredArguments.flatMap((argument, index) =>
      below(`argument ${index + 1}`, valueFacts(argument, samples)),
    ),
    ...command.options.flatMap((option) =>
      below(option.long ?? option.short!, optionFacts(option, samples)),
    ),
  ];
  const subcommands = command.commands.flatMap((each) => commandFacts(each, samples, `${name} `));
  return [...below(name, own), ...subcommands];
}

/** A variadic argument counts as three. */
function argumentCounts(all: readonly Argument[]): number[] {
  const least = all.filter(({ required }) => required).length;
  const most = all.length + (all.at(-1)?.variadic ? 2 : 0);
  return Array.from({ length: most - least + 1 }, (_, index) => least + index);
}

function optionFacts(option: Option, samples: string[]): string[] {
  return [
    ...(option.required ? [] : ['stands alone']),
    ...(option.required || option.optional ? valueFacts(option, samples) : []),
    ...(option.short ? [`is also ${option.short}`] : []),
    ...(option.envVar ? [`reads $${option.envVar}`] : []),
    ...(option.variadic || collects(option, samples) ? ['is repeatable'] : []),
  ];
}

function valueFacts(taker: Option | Argument, samples: string[]): string[] {
  const accepts = (text: string) => parsed(taker, text) !== undefined;
  const values = accepts('any text') ? ['anything'] : (taker.argChoices ?? samples.filter(accepts));
  const { defaultValue } = taker;
  return [
    'takes a value',
    ...values.map((value) => `accepts ${value}`),
    ...(defaultValue === undefined ? [] : [`defaults to ${JSON.stringify(defaultValue)}`]),
  ];
}

function collects(option: Option, samples: string[]): boolean {
  return samples.some((text) => typeof parsed(option, text) === 'object');
}

/** Undefined if the text is refused. */
function parsed({ parseArg }: Option | Argument, text: string): unknown {
  try {
    return parseArg ? parseArg(text, undefined) : text;
  } catch {
    return undefined;
  }
}

function helpOf(command: Command): string {
  let help = '';
  command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
  return help;
}

/** The keys that the options file knows, whatever it thinks of the value. */
function fileKeys(serve: Command, apply: (command: Command, file: string) => void): string[] {
  const folder = mkdtempSync(join(tmpdir(), 'yangway-'));
  const file = join(folder, 'options.yaml');
  const isKnown = (key: string) => {
    writeFileSync(file, `${key}: true\n`);
    try {
      apply(serve, file);
      return true;
    } catch (error) {
      return String(error).includes(`is no value for "${key}"`);
    }
  };
  const keys = serve.options.map((option) => option.name()).filter(isKnown);
  rmSync(folder, { recursive: true });
  return keys;
}

/** Also those that belong to no flag. */
function variablesIn(build: string): string[] {
  return readdirSync(build, { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.js'))
    .map((file) => readFileSync(join(build, file), 'utf8'))
    .flatMap((code) => code.match(/(?<=process\.env\.)\w+|(?<=")YANGWAY_\w+(?=")/g) ?? []);
}
