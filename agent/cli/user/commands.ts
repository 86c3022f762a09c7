import { type Command, Option } from 'commander';
import { STATE_DIRECTORY_HELP } from '../../storage/state-directory.js';
import { repeated, withExamples } from '../arguments.js';
import type { UserOptions } from './actions.js';

const actions = () => import('./actions.js');

export function addUserCommands(program: Command): void {
  const user = program
    .command('user')
    .description('manage who may log in; a running agent follows at once');
  withExamples(user, 'yangway user add alice --admin', 'yangway user list');
  const subcommand = (usage: string, description: string, ...examples: string[]) =>
    withExamples(user.command(usage), ...examples)
      .description(description)
      .option('--state-dir <dir>', STATE_DIRECTORY_HELP);

  withCredentials(
    subcommand(
      'add <name>',
      'add a user; given no password and no key, print a random password',
      'yangway user add alice --admin',
      'yangway user add bob --key ~/.ssh/id_ed25519.pub',
      'yangway user add dave --group operators --group auditors',
      'yangway user add carol --password-stdin < password.txt',
    ),
  ).action(async (name: string, options: UserOptions) => (await actions()).add(name, options));

  subcommand('list', 'list the users, with their groups and keys', 'yangway user list').action(
    async (options: UserOptions) => (await actions()).list(options),
  );

  withCredentials(
    subcommand(
      'change <name>',
      "change a user's password, keys, groups or admin flag",
      'yangway user change alice --password-stdin',
      'yangway user change bob --no-admin --key new.pub --remove-key SHA256:…',
    ),
  )
    .option('--no-admin', 'make the access rules apply to the user')
    .option('--remove-key <fingerprint>', 'remove a key that "user list" shows', repeated)
    .option('--remove-group <name>', 'take the user out of a group; may be repeated', repeated)
    .action(async (name: string, options: UserOptions, command: Command) => {
      if (Object.values({ ...options, stateDir: undefined }).every((set) => set === undefined)) {
        command.error('error: say what to change, such as --password-stdin');
      }
      await (await actions()).change(name, options);
    });

  subcommand(
    'remove <name>',
    'remove a user and end its sessions',
    'yangway user remove bob',
  ).action(async (name: string, options: UserOptions) => (await actions()).remove(name, options));
}

function withCredentials(command: Command): Command {
  const noPassword = new Option('--no-password', 'allow only keys and client certificates');
  return command
    .option('--admin', 'let the user pass every access rule')
    .option(
      '--group <name>',
      'put the user in a group of the access rules; may be repeated',
      repeated,
    )
    .option('--key <file>', 'add the SSH public keys in a file; may be repeated', repeated)
    .option('--password-stdin', 'read the password from standard input')
    .addOption(noPassword.conflicts('passwordStdin'))
    .setOptionValue('password', undefined);
}
