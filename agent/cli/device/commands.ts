import { type Command, InvalidArgumentError, Option } from 'commander';
import type { ApplyOptions } from './apply.js';
import type { GetOptions } from './get.js';
import type { LoginOptions } from './login.js';
import type { ShellOptions } from './shell.js';
import type { SingleOptions } from './single.js';
import type { WatchOptions } from './watch.js';
import { positiveInteger, withExamples } from '../arguments.js';
import { formatOption, withCommitOptions, withLoginOptions, withModules } from './options.js';

const PATH = "a node, such as /ietf-interfaces:interfaces/interface[name='eth0']";

/** The commands that are a client of any NETCONF server. */
export function addDeviceCommands(program: Command): void {
  const command = (name: string, description: string, ...examples: string[]) =>
    withExamples(withLoginOptions(program.command(name).description(description)), ...examples);

  withModules(
    command(
      'shell',
      'run a NETCONF server from a command line that is made from its modules',
      'yangway shell',
      'yangway shell -d admin@router1',
      'yangway shell -d admin@router1 < changes.txt',
    ),
  ).action(async (options: ShellOptions) => (await import('./shell.js')).shell(options));

  const single = (name: string, runner: 'runSingle' | 'runEdit', ...help: [string, ...string[]]) =>
    withModules(command(name, ...help)).action(
      async (_: unknown, options: SingleOptions, { args }: Command) =>
        (await import('./single.js'))[runner](name, args, options),
    );

  single(
    'show',
    'runSingle',
    "print a server's health, a table such as bfd, or any path",
    'yangway show',
    'yangway show bfd',
    'yangway show /ietf-interfaces:interfaces/interface',
    'yangway show -d admin@router1 configuration interfaces --format set',
  )
    .argument(
      '[words...]',
      'arp, bfd, interfaces, routes, sessions, subscribers, vrrp, or [configuration] PATH',
    )
    .addOption(formatOption('tree', 'table', 'set', 'json', 'yaml', 'xml'));

  withCommitOptions(
    single(
      'set',
      'runEdit',
      'set a value or make an entry, and commit',
      `yangway set "/ietf-interfaces:interfaces/interface[name='eth0']/description" uplink`,
      'yangway set interfaces interface eth0 enabled false --comment "bad optics"',
    ),
  ).argument('<words...>', `${PATH} or the same in words, and then its value`);

  withCommitOptions(
    single(
      'delete',
      'runEdit',
      'delete a node, an entry or a whole list, and commit',
      `yangway delete "/ietf-interfaces:interfaces/interface[name='eth0']"`,
      'yangway delete interfaces interface eth0 description',
    ),
  ).argument('<words...>', `${PATH} or the same in words`);

  single(
    'rpc',
    'runSingle',
    'run an RPC or an action',
    'yangway rpc clear-dynamic-entries if-name eth0',
    'yangway rpc /yangway-history:list-commits limit 5 --format json',
  )
    .argument('<words...>', "an RPC or an action's path, and then each input with its value")
    .addOption(formatOption('tree', 'table', 'json', 'yaml', 'xml'));

  single(
    'history',
    'runSingle',
    "list an agent's commits, or show what one changed",
    'yangway history',
    'yangway history 12 --format set',
  )
    .argument('[id]', 'a commit; -1 is the one before the newest')
    .addOption(formatOption('tree', 'set', 'json', 'yaml', 'xml'));

  single(
    'rollback',
    'runSingle',
    'make running what it was just after a commit',
    'yangway rollback 12',
    'yangway rollback -1',
  ).argument('<id>', 'a commit that "history" lists; -1 undoes the newest');

  withFormat(
    command(
      'get',
      'print the configuration or state of a NETCONF server',
      'yangway get -d admin@router1',
      'yangway get -d admin@router1 --state --format json /ietf-interfaces:interfaces',
      'yangway get --xpath "//ietf-ip:address" --datastore candidate',
    ),
  )
    .argument('[path]', PATH)
    .addOption(
      new Option('--datastore <name>', 'which configuration')
        .choices(['running', 'candidate', 'startup'])
        .default('running'),
    )
    .addOption(new Option('--state', 'running together with state').conflicts('datastore'))
    .option('--xpath <expression>', 'select by XPath, with module names as prefixes')
    .action(async (path: string | undefined, options: GetOptions) =>
      (await import('./get.js')).get(path, options),
    );

  withCommitOptions(
    withModules(
      command(
        'apply',
        'show what a file would change on a NETCONF server, and change it',
        'yangway apply -d admin@router1 --dry-run site.json',
        'yangway apply -d admin@router1 --replace --confirmed 60 site.xml',
        'yangway apply --comment "the new fibre" site.json',
        'yangway apply --check --format json site.json',
      ),
    ),
  )
    .argument('<file>', 'configuration, an edit-config or a YANG Patch; - for standard input')
    .option('--replace', 'make each top-level node in the file exactly what the file has')
    .option('--check', 'a dry run whose exit status is 3 if something would change')
    .addOption(formatOption('text', 'json', 'yaml').default('text'))
    .action(async (file: string, options: ApplyOptions) =>
      (await import('./apply.js')).apply(file, options),
    );

  withFormat(
    command(
      'watch',
      'print the notifications of a NETCONF server, one a line',
      'yangway watch -d admin@router1 --format json',
      'yangway watch --since 2026-01-01T00:00:00Z /ietf-netconf-notifications:netconf-config-change',
    ),
  )
    .argument('[path]', 'only this notification, such as /module:name')
    .option('--stream <name>', 'the event stream (default: NETCONF)')
    .option('--since <time>', 'first replay those from this time on (RFC 3339)', time)
    .option('--count <number>', 'stop after this many', positiveInteger)
    .action(async (path: string | undefined, options: WatchOptions) =>
      (await import('./watch.js')).watch(path, options),
    );

  command(
    'schemas',
    "download a NETCONF server's modules, to validate offline",
    'yangway schemas -d admin@router1 router1/',
    'yangway validate -m router1/ -p router1/ $(cat router1/features) site.xml',
  )
    .argument('<dir>', 'an empty or new folder')
    .action(async (folder: string, options: LoginOptions) =>
      (await import('./schemas.js')).schemas(folder, options),
    );

  command(
    'clone',
    'save a NETCONF server\'s modules, configuration and state, for "simulate"',
    'yangway clone -d admin@router1 router1/',
    'yangway simulate router1/',
  )
    .argument('<dir>', 'an empty or new folder')
    .action(async (folder: string, options: LoginOptions) =>
      (await import('./clone.js')).clone(folder, options),
    );
}

function withFormat(command: Command): Command {
  return withModules(command.addOption(formatOption('xml', 'json', 'yaml').default('xml')));
}

function time(text: string): Date {
  const date = new Date(text);
  if (/^\d{4}-\d\d-\d\dT/.test(text) && !Number.isNaN(date.getTime())) return date;
  throw new InvalidArgumentError('Expected a time such as 2026-01-01T00:00:00Z.');
}
