import { type Command, InvalidArgumentError, Option } from 'commander';
import type { ApplyOptions } from './apply.js';
import type { GetOptions } from './get.js';
import type { LoginOptions } from './login.js';
import type { ShellOptions } from './shell.js';
import type { WatchOptions } from './watch.js';
import { positiveInteger, repeated, withExamples } from '../arguments.js';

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

  withModules(
    command(
      'apply',
      'show what a file would change on a NETCONF server, and change it',
      'yangway apply -d admin@router1 --dry-run site.json',
      'yangway apply -d admin@router1 --replace --confirmed 60 site.xml',
    ),
  )
    .argument('<file>', 'configuration, an edit-config or a YANG Patch; - for standard input')
    .option('--replace', 'make each top-level node in the file exactly what the file has')
    .option('--dry-run', 'show the diff, let the server check it, and change nothing')
    .option(
      '--confirmed <seconds>',
      'keep the change only if a new login works within this time',
      positiveInteger,
    )
    .option('--save', 'then copy running to startup, if the server has one')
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

function withLoginOptions(command: Command): Command {
  const device = new Option(
    '-d, --device <[user@]host[:port]>',
    'the server; port 830 unless given',
  );
  return command
    .addOption(device.env('YANGWAY_DEVICE').default('admin@127.0.0.1:8830'))
    .option('--state-dir <dir>', 'in place of --device: the agent that runs on this directory')
    .hook('preAction', noteChoiceOfServer)
    .option('-i, --identity <file>', 'log in with this private key')
    .option('--password-file <file>', 'or set YANGWAY_PASSWORD; otherwise it is asked for')
    .addOption(
      new Option('--host-key <fingerprint>', 'trust this key of the server: SHA256:…').env(
        'YANGWAY_HOST_KEY',
      ),
    )
    .option('--known-hosts <file>', 'otherwise trust these (default: ~/.ssh/known_hosts)')
    .option('--legacy-algorithms', "also offer SSH's older algorithms, for an old server")
    .option('--timeout <seconds>', 'for each answer', positiveInteger, 600);
}

/** The flag `--state-dir` wins over the variable `YANGWAY_DEVICE`. */
function noteChoiceOfServer(command: Command): void {
  const source = command.getOptionValueSource('device');
  if (source === 'cli' && command.getOptionValue('stateDir') !== undefined) {
    command.error('error: give --device or --state-dir, not both');
  }
  command.setOptionValue('isDeviceDefault', source === 'default');
}

function withModules(command: Command): Command {
  return command
    .option(
      '-m, --module <module>',
      "use this file or folder, not the server's modules; repeatable",
      repeated,
    )
    .option('-p, --path <dir>', 'look here for what those import; repeatable', repeated)
    .option('--ext-data <file>', 'with -m: mount the schemas that this file names (RFC 8528)');
}

function withFormat(command: Command): Command {
  const format = new Option('--format <format>', 'how to print it').choices(['xml', 'json']);
  return withModules(command.addOption(format.default('xml')));
}

function time(text: string): Date {
  const date = new Date(text);
  if (/^\d{4}-\d\d-\d\dT/.test(text) && !Number.isNaN(date.getTime())) return date;
  throw new InvalidArgumentError('Expected a time such as 2026-01-01T00:00:00Z.');
}
