import type { Reader } from '../language/reader.js';
import { Refusal } from '../language/words.js';
import { describeChoices } from '../output/choices.js';
import type { Action, Command, Context } from './command.js';
import {
  commit,
  compare,
  configure,
  discard,
  leaveConfiguration,
  update,
  validate,
} from './commit.js';
import { edit, insert, remove, set, up } from './edit.js';
import { history, rollBackCandidate, rollBackRunning } from './history.js';
import { load, save } from './load-save.js';
import { request, rpc } from './rpc.js';
import { show, showCandidate } from './show.js';

const help: Command = {
  name: 'help',
  help: 'List the commands',
  parse: (_, context) => ({
    formats: [],
    run: () => Promise.resolve(describeChoices(commandsIn(context), 100)),
  }),
};

const exit: Command = {
  name: 'exit',
  help: 'Leave what you edit, or configuration mode, or the shell',
  parse: (_, context) => ({
    async run() {
      if (context.place.length > 0) context.place = [];
      else if (context.candidate) await leaveConfiguration(context);
      else context.hasEnded = true;
    },
  }),
};

const quit: Command = { ...exit, name: 'quit', help: 'The same as "exit"' };

const top: Command = {
  name: 'top',
  help: 'Go to the top, or run one command from there',
  parse(reader, context) {
    const commands = [remove, insert, set, showCandidate];
    const command = reader.optional(() =>
      reader.choose('a command that takes a path', [...commands, edit]),
    );
    if (!command) return { run: () => void (context.place = []) };
    const fromTop = { ...context, place: [] };
    const action = command.parse(reader, fromTop);
    if (command !== edit) return action;
    return {
      async run() {
        await action.run();
        context.place = fromTop.place;
      },
    };
  },
};

const run: Command = {
  name: 'run',
  help: 'Run a command of operational mode',
  parse: (reader, context) =>
    reader.choose('a command to run', [history, request, rpc, show]).parse(reader, context),
};

const OPERATIONAL = [
  configure,
  exit,
  help,
  history,
  quit,
  request,
  rollBackRunning,
  rpc,
  save,
  show,
];
const CONFIGURING = [
  ...[commit, compare, remove, discard, edit, exit, help, history, insert, load, quit],
  ...[rollBackCandidate, rpc, run, save, set, showCandidate, top, up, update, validate],
];

const commandsIn = ({ candidate, user }: Context) =>
  (candidate ? CONFIGURING : OPERATIONAL).filter((command) => command !== save || user.files);

export function readCommand(reader: Reader, context: Context): Action {
  const commands = commandsIn(context);
  const word = reader.peek();
  const isElsewhere =
    !commands.some(({ name }) => name.startsWith(word?.text ?? '')) &&
    CONFIGURING.find(({ name }) => name === word?.text);
  if (isElsewhere === save) return save.parse(reader, context);
  if (isElsewhere)
    throw new Refusal(
      `"${isElsewhere.name}" is a command of configuration mode: give "configure" first.`,
      word,
    );
  return reader.choose('a command', commands).parse(reader, context);
}
