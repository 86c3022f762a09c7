// The options of every command that accepts NETCONF and RESTCONF sessions.
import { type Command, InvalidArgumentError, Option } from 'commander';
import { closestName } from '../../../yang/suggest.js';
import { DEFAULT_OPTIONS } from '../../options.js';
import { DEFAULT_LIMITS, type Limits } from '../../serving/limits.js';
import { repeated } from '../arguments.js';

export function withServingOptions(command: Command): Command {
  const { listen, netconfPort, restconfPort } = DEFAULT_OPTIONS;
  const levels = ['debug', 'info', 'warn', 'error'];
  const limits = Object.entries(DEFAULT_LIMITS).map(([name, value]) => `${name}=${value}`);
  return command
    .option('--listen <address>', 'the address to listen on', listen)
    .option('--netconf-port <port>', 'for NETCONF over SSH; 0 takes a free one', port, netconfPort)
    .option('--restconf-port <port>', 'for RESTCONF; 0 takes a free one', port, restconfPort)
    .option(
      '--init <file>',
      'the configuration to begin with, if the store has had no commit, and after a factory reset',
    )
    .option('--distinct-startup', 'start from a separate startup datastore, not from running')
    .option('--netconf-tls-port <port>', 'also serve NETCONF over TLS; needs --client-ca', port)
    .option('--gnmi-port <port>', 'also serve gNMI, usually on 9339', port)
    .option('--call-home <host[:port]>', 'call this NETCONF client over SSH; repeatable', repeated)
    .option('--call-home-tls <host[:port]>', 'the same over TLS; needs --client-ca', repeated)
    .option('--legacy-algorithms', "also offer SSH's older algorithms, for old clients")
    .option('--tls-cert <file>', 'your own certificate chain, in PEM')
    .option('--tls-key <file>', 'its private key, in PEM')
    .option('--client-ca <file>', 'accept client certificates from these authorities')
    .option(
      '--cert-to-name <rule>',
      'how a client certificate names its user; repeatable',
      repeated,
    )
    .option(
      '--cert-to-group <attribute>',
      'take groups from a client certificate: organizational-unit or organization; repeatable',
      repeated,
    )
    .option('--url-dir <dir>', 'let NETCONF clients load and save the files in this folder by URL')
    .option('--limit <name=value>', 'change one of the limits below; repeatable', addLimit)
    .addOption(
      new Option('--log-level <level>', 'the least that is logged').choices(levels).default('info'),
    )
    .addHelpText('after', ['\nLimits:', ...limits].join('\n  '));
}

function port(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError('Expected a port from 0 to 65535.');
}

function addLimit(text: string, earlier: Partial<Limits> = {}): Partial<Limits> {
  const [, name = '', value] = /^([^=]*)=([1-9]\d{0,14})$/.exec(text) ?? [];
  if (Object.hasOwn(DEFAULT_LIMITS, name)) return { ...earlier, [name]: Number(value) };
  const closest = closestName(name, Object.keys(DEFAULT_LIMITS));
  if (closest) throw new InvalidArgumentError(`Did you mean "${closest}"?`);
  const names = Object.keys(DEFAULT_LIMITS).join(', ');
  throw new InvalidArgumentError(
    `Expected NAME=NUMBER, with a number above 0 and one of: ${names}.`,
  );
}
