import type { Command, Option } from 'commander';
import type { Choice } from '../../shell/language/reader.js';
import { print, terminalSafe } from '../output.js';
import { escapeWord, readCommandLine } from './command-line.js';
import { BASH, ZSH } from './scripts.js';

export type ShellName = 'bash' | 'zsh';

export interface CompletionOptions {
  readonly line?: string;
  readonly replaces?: string;
}

/** The arguments that a server's modules and data complete. */
const FROM_SERVER = ['path', 'words', 'id'];

export async function completion(
  program: Command,
  shell: ShellName,
  { line, replaces = '' }: CompletionOptions,
): Promise<void> {
  if (line === undefined) return print([shell === 'bash' ? BASH : ZSH]);
  const { words, quote } = readCommandLine(line);
  const typed = words.at(-1) ?? '';
  const offered = await choicesAfter(program, words.slice(1, -1), typed);
  if (offered === 'files') return print(['files\n']);
  const choices = offered.filter(
    ({ name }) => name.startsWith(typed) && name === terminalSafe(name),
  );
  // Bash replaces only what follows the last colon, equals sign or open quote.
  const kept = readCommandLine(line.slice(0, line.length - replaces.length)).words.at(-1) ?? '';
  const lines = choices.map((choice) =>
    shell === 'bash' ? escapeWord(choice.name.slice(kept.length), quote) : described(choice),
  );
  const kind = typed.startsWith('/') ? 'starts' : 'words';
  await print([kind, ...lines].map((each) => `${each}\n`));
}

/** For zsh's `_describe`. */
function described({ name, help = '' }: Choice): string {
  const [sentence = ''] = help.replace(/\s+/g, ' ').split('. ');
  return name.replace(/[\\:]/g, '\\$&') + (sentence && `:${terminalSafe(sentence)}`);
}

async function choicesAfter(
  program: Command,
  words: readonly string[],
  typed: string,
): Promise<readonly Choice[] | 'files'> {
  const { command, operands, flags, pending, hasOptions } = walk(program, words);
  if (pending) return valuesOf(pending);
  if (hasOptions && typed.startsWith('-')) {
    const [flag = '', value] = typed.split('=');
    const option = value === undefined ? undefined : optionNamed(command, flag);
    if (option) return valuesOf(option, `${flag}=`);
    return command
      .createHelp()
      .visibleOptions(command)
      .flatMap(({ long, description }) => (long ? { name: long, help: description } : []));
  }
  if (command.commands.length > 0) {
    return command
      .createHelp()
      .visibleCommands(command)
      .map((each) => ({ name: each.name(), help: each.description() }));
  }
  const last = command.registeredArguments.at(-1);
  const argument = command.registeredArguments[operands.length] ?? (last?.variadic && last);
  if (!argument) return [];
  if (argument.argChoices) return argument.argChoices.map((name) => ({ name }));
  if (!optionNamed(command, '--device') || !FROM_SERVER.includes(argument.name())) return 'files';
  const { serverChoices } = await import('./server-choices.js');
  return serverChoices(command.name(), flags, operands, typed);
}

/** Sorts the words that are whole. `pending` is an option that still needs its value. */
function walk(program: Command, words: readonly string[]) {
  const [operands, flags]: [string[], string[]] = [[], []];
  let [command, hasOptions] = [program, true];
  let pending: Option | undefined;
  for (const word of words) {
    if (pending) {
      flags.push(word);
      pending = undefined;
    } else if (hasOptions && word === '--') {
      hasOptions = false;
    } else if (hasOptions && /^-\D/.test(word)) {
      flags.push(word);
      const option = optionNamed(command, word);
      if (option?.required) pending = option;
    } else if (command.commands.length > 0) {
      command = command.commands.find((each) => each.name() === word) ?? command;
    } else {
      operands.push(word);
    }
  }
  return { command, operands, flags, pending, hasOptions };
}

const optionNamed = ({ options }: Command, flag: string) =>
  options.find(({ long, short }) => flag === long || flag === short);

function valuesOf({ argChoices, flags }: Option, lead = ''): Choice[] | 'files' {
  if (argChoices) return argChoices.map((name) => ({ name: lead + name }));
  return /<(file|dir|module|path)/.test(flags) ? 'files' : [];
}
