// What only the server knows: its nodes, keys, values and commits.
import { Command } from 'commander';
import { formatPath, type PathPattern, type PathStep } from '../../../yang/data/path.js';
import type { BranchSchema } from '../../../yang/schema/schema.js';
import { moduleNameContext } from '../../../yang/types/context.js';
import { parsePathPattern } from '../../../yang/types/instance-identifier.js';
import { LITERAL } from '../../../yang/types/path-syntax.js';
import { Rejection } from '../../../yang/types/rejection.js';
import { type Context, scopeOf } from '../../shell/commands/command.js';
import { openCandidate } from '../../shell/commands/commit.js';
import type { Choice } from '../../shell/language/reader.js';
import { quote } from '../../shell/language/words.js';
import { isRefused } from '../../shell/output/failure.js';
import { scriptUser, splitLines } from '../../shell/script.js';
import { Shell } from '../../shell/shell.js';
import { VIEWS } from '../../views/views.js';
import { withLoginOptions, withModules } from '../device/options.js';
import { type ShellOptions, standardStreams, withDevice } from '../device/shell.js';
import { EXIT, UsageError } from '../exit-status.js';

/** Somebody waits at the keyboard. */
const TIMEOUT_SECONDS = 10;

export async function serverChoices(
  name: string,
  flags: readonly string[],
  operands: readonly string[],
  typed: string,
): Promise<readonly Choice[]> {
  const isFirst = operands.length === 0;
  const isSpelt = isFirst && (typed.startsWith('/') || name === 'get' || name === 'watch');
  let choices: readonly Choice[] = name === 'show' && isFirst ? VIEWS : [];
  try {
    await withDevice(optionsIn(flags), async (device) => {
      const streams = standardStreams();
      const shell = new Shell(device, scriptUser(streams, splitLines(streams.input)));
      if (name === 'set' || name === 'delete') openCandidate(shell.context);
      choices = isSpelt
        ? await stepsAfter(shell.context, name, typed)
        : await wordsAfter(shell, [name, ...operands], typed);
      return EXIT.good;
    });
  } catch (error) {
    if (!(error instanceof UsageError) && !isRefused(error)) throw error;
  }
  return choices;
}

function optionsIn(flags: readonly string[]): ShellOptions {
  const options = withModules(withLoginOptions(new Command()))
    .allowUnknownOption()
    .allowExcessArguments()
    .exitOverride()
    .action(() => undefined)
    .parse(flags, { from: 'user' })
    .opts<ShellOptions>();
  return { ...options, timeout: TIMEOUT_SECONDS };
}

async function wordsAfter(shell: Shell, words: readonly string[], typed: string) {
  const whole = words.map((word) => (/^[*|[\]]$/.test(word) ? word : quote(word)));
  const { choices } = await shell.complete(`${whole.join(' ')} ${typed && quote(typed)}`);
  return choices.filter(({ isHint, isMark }) => !isHint && !isMark);
}

const WHOLE_STEPS = new RegExp(`^(?:${LITERAL}|[^'"])*(?=/)`);

/** Paths that go one step further than the whole steps of `typed`, or give a list its first key. */
async function stepsAfter(context: Context, command: string, typed: string): Promise<Choice[]> {
  const { schema } = context.device;
  const resolve = (text: string) =>
    parsePathPattern(text || '/', moduleNameContext('text', schema));
  const start = WHOLE_STEPS.exec(typed)?.[0] ?? '';
  const path = resolve(start);
  if (path instanceof Rejection) return [];
  const spell = (step: PathPattern[number]) =>
    start + formatPath([...path, step]).slice(start ? formatPath(path).length : 0);

  const parent = path.at(-1)?.node ?? schema.root;
  const members = 'dataChildren' in parent ? membersOf(parent) : [];
  const list = members.find((node) => typed.startsWith(`${spell({ node })}[`));
  if (list?.kind === 'list' && list.keys[0]) {
    const at = [...path, { node: list }, { node: list.keys[0] }];
    const [, value = ''] = /=['"]([^'"]*)$/.exec(typed.slice(start.length)) ?? [];
    const { values } = await scopeOf(context, 'state').valuesAt(at, value);
    return values.map((key) => ({ name: spell({ node: list, keys: [key] }) }));
  }
  return members
    .filter((node) => suits(command, node))
    .map((node) => ({ name: spell({ node }), help: node.description }));
}

type Node = PathStep['node'];

const membersOf = (parent: BranchSchema): Node[] => [
  ...parent.dataChildren,
  ...parent.operations,
  ...parent.notifications,
];

function suits(command: string, node: Node): boolean {
  if (command === 'set' || command === 'delete') return 'slot' in node && node.config;
  if (command !== 'rpc' && command !== 'watch') return 'slot' in node;
  if (command === 'rpc' ? 'input' in node : node.kind === 'notification') return true;
  return (
    'slot' in node && 'dataChildren' in node && membersOf(node).some((each) => suits(command, each))
  );
}
