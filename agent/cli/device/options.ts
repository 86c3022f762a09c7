// The options that several client commands have.
import { type Command, InvalidArgumentError, Option } from 'commander';
import { positiveInteger, repeated } from '../arguments.js';

export function withLoginOptions(command: Command): Command {
  const device = new Option(
    '-d, --device <[user@]host[:port]>',
    'the server; port 830 unless given',
  );
  return command
    .addOption(device.env('YANGWAY_DEVICE').default('admin@127.0.0.1:8830'))
    .addOption(
      new Option(
        '--state-dir <dir>',
        'in place of --device: the agent that runs on this directory',
      ).env('YANGWAY_STATE_DIR'),
    )
    .hook('preAction', noteChoiceOfServer)
    .option(
      '-i, --identity <file>',
      'log in with this key; otherwise those of the SSH agent are tried',
    )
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

/** A flag wins over a variable, and `YANGWAY_DEVICE` over `YANGWAY_STATE_DIR`. */
function noteChoiceOfServer(command: Command): void {
  const source = command.getOptionValueSource('device');
  const isLocalByFlag = command.getOptionValueSource('stateDir') === 'cli';
  if (source === 'cli' && isLocalByFlag)
    command.error('error: give --device or --state-dir, not both');
  if (!isLocalByFlag && (source !== 'default' || command.getOptionValue('stateDir') === ''))
    command.setOptionValue('stateDir', undefined);
  command.setOptionValue('isDeviceDefault', source === 'default');
}

export function withModules(command: Command): Command {
  return command
    .option(
      '-m, --module <module>',
      "use this file or folder, not the server's modules; repeatable",
      repeated,
    )
    .option('-p, --path <dir>', 'look here for what those import; repeatable', repeated)
    .option('--ext-data <file>', 'with -m: mount the schemas that this file names (RFC 8528)');
}

export function withCommitOptions(command: Command): Command {
  return command
    .option('--comment <text>', 'keep this with the commit in the history', xmlText)
    .option('--dry-run', 'show the diff, let the server check it, and change nothing')
    .option(
      '--confirmed <seconds>',
      'keep the change only if a new login works within this time',
      positiveInteger,
    )
    .option('--save', 'then copy running to startup, if the server has one');
}

export const formatOption = (...formats: string[]): Option =>
  new Option('--format <format>', 'how to print it').choices(formats);

/** XML 1.0 2.2. */
function xmlText(text: string): string {
  if (!/[^\t\n\r -\ufffd]/.test(text)) return text;
  throw new InvalidArgumentError('It may not hold a control character.');
}
