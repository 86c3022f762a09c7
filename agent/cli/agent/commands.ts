import { type Command, InvalidArgumentError, Option } from 'commander';
import { messageOf } from '../../../yang/error.js';
import { loaderOf } from '../../lifecycle/adapter-names.js';
import { MOST_KEPT_SECONDS } from '../../lifecycle/keeping.js';
import { DEFAULT_OPTIONS } from '../../options.js';
import { STATE_DIRECTORY_HELP } from '../../storage/state-directory.js';
import type { OpenApiCommandOptions } from './openapi.js';
import { repeated, withExamples } from '../arguments.js';
import { withSchemaOptions } from '../schema-options.js';
import { withStoreOptions } from '../store-options.js';
import type { ServeOptions } from './serve.js';
import { withServingOptions } from './serving-options.js';
import { explainStartFailure } from './start-failure.js';
import type { UpgradeCommandOptions } from './upgrade.js';

const MIGRATE_HELP = 'carry the stored data over to new modules, once: YAML, JSON or JavaScript';

export function addAgentCommands(program: Command): void {
  addUpgradeCommand(program, addServeCommand(program));
  addOpenApiCommand(program);
}

function addServeCommand(program: Command): Command {
  const { adapters } = DEFAULT_OPTIONS;
  const serve = withStoreOptions(withServingOptions(withModuleOptions(program.command('serve'))))
    .option('--no-store-compaction', "leave it to others to compact etcd's old revisions")
    .option('--share-credentials', 'share users, the host keys and the certificate through etcd')
    .option(
      '--name <name>',
      'what the agents that share the store call this one (default: host name)',
    )
    .option(
      '--advertise <host>',
      'where they send clients while this one leads (default: --listen)',
    )
    .description('run the agent: NETCONF over SSH, and RESTCONF over HTTPS')
    .option('--config <file>', 'read options from a YAML file, by their long names; flags win')
    .option(
      '--adapters <names>',
      'the built-in adapters: auto, none, or NAME,NAME',
      adapterNames,
      adapters,
    )
    .option('--adapter <file>', 'run an adapter of your own; repeatable', repeated)
    .option(
      '--keep-engines <seconds>',
      'let BFD, VRRP and the other engines run on for so long, for the next agent to take over',
      seconds,
    )
    .option('--migrate <file>', MIGRATE_HELP)
    .action(async ({ config }: { config?: string }, command: Command) => {
      if (config !== undefined) {
        await import('./options-file.js')
          .then(({ applyOptionsFile }) => applyOptionsFile(command, config))
          .catch((error: unknown) => explainStartFailure(error, config));
      }
      await (await import('./serve.js')).serve(command.opts<ServeOptions>());
    });
  withExamples(
    serve,
    'yangway serve',
    'yangway serve --adapters none --yang my.yang --init start.json',
    'yangway serve --listen 0.0.0.0 --netconf-port 830 --restconf-port 443',
    'yangway serve --listen 192.0.2.1 --store etcd://etcd1,etcd2,etcd3',
    'yangway serve --config /etc/yangway.yaml --log-level debug',
  );
  return serve;
}

function addUpgradeCommand(program: Command, serve: Command): void {
  const upgrade = withStoreOptions(withModuleOptions(program.command('upgrade')))
    .description('tell what other modules would do to the stored data; the agent may be running')
    .option('--dry-run', 'change nothing; it is "serve" that makes the upgrade')
    .option('--migrate <file>', MIGRATE_HELP)
    .option('--distinct-startup', 'as for "serve" (default: as the agent last ran)')
    .option('--config <file>', 'the options file of "serve"; flags win')
    .action(async ({ config, ...flags }: UpgradeCommandOptions & { config?: string }) => {
      if (config !== undefined) (await import('./options-file.js')).applyOptionsFile(serve, config);
      const fromFile = config === undefined ? {} : { distinctStartup: false, ...serve.opts() };
      await (await import('./upgrade.js')).upgrade({ ...fromFile, ...flags });
    });
  withExamples(
    upgrade,
    'yangway upgrade --dry-run --yang new/',
    'yangway upgrade --dry-run --config /etc/yangway.yaml --yang new/ --migrate to-v2.yaml',
  );
}

function addOpenApiCommand(program: Command): void {
  const origin = `https://localhost:${DEFAULT_OPTIONS.restconfPort}`;
  const openapi = withOwnModules(program.command('openapi'))
    .description("print the agent's RESTCONF API as an OpenAPI 3.1 document")
    .option(
      '--subtree <path>',
      'describe only this node, such as /module:a/b; repeatable',
      repeated,
    )
    .addOption(
      new Option('--format <format>', 'what to print').choices(['json', 'yaml']).default('json'),
    )
    .option('--leaves', 'give each leaf a path of its own')
    .option('--server <url>', 'where the agent is', origin)
    .action(async (options: OpenApiCommandOptions) =>
      (await import('./openapi.js')).openapi(options),
    );
  withExamples(
    openapi,
    'yangway openapi > openapi.json',
    'yangway openapi --yang my.yang --subtree /my:top --server https://router.example',
  );
}

export function withModuleOptions(command: Command): Command {
  return withOwnModules(command.option('--state-dir <dir>', STATE_DIRECTORY_HELP));
}

function withOwnModules(command: Command): Command {
  command.option('--yang <file|dir>', 'implement your own modules too; repeatable', repeated);
  return withSchemaOptions(command);
}

function adapterNames(text: string): string {
  if (text === 'auto' || text === 'none') return text;
  const names = text.split(',').map((name) => name.trim());
  try {
    names.forEach(loaderOf);
  } catch (error) {
    throw new InvalidArgumentError(messageOf(error));
  }
  return names.join();
}

function seconds(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= MOST_KEPT_SECONDS) return Number(text);
  throw new InvalidArgumentError(`Expected whole seconds, from 0 to ${MOST_KEPT_SECONDS}.`);
}
