import { type Command, Option } from 'commander';
import { DATA_FORMATS } from '../../../yang/document/kinds.js';
import type { LanguageServerOptions } from '../../language-server/server.js';
import type { CheckOptions } from './check.js';
import { positiveInteger, repeated, withExamples } from '../arguments.js';
import { REPORT_FORMATS } from '../report.js';
import { withFormatOption, withSchemaOptions } from '../schema-options.js';
import type { JsonSchemaCommandOptions } from './json-schema.js';
import type { SampleCommandOptions } from './sample.js';
import type { TreeCommandOptions } from './tree.js';
import type { TypesOptions } from './types.js';

export function addSchemaCommands(program: Command): void {
  const command = (name: string, description: string, ...examples: string[]) => {
    const added = program
      .command(name)
      .description(description)
      .argument('<module...>', 'a .yang file, a folder of them, or the name of a module');
    return withExamples(
      withFormatOption(withSchemaOptions(added), name === 'check' ? REPORT_FORMATS : undefined),
      ...examples,
    );
  };

  command(
    'check',
    'compile YANG modules and report every fault in them',
    'yangway check example.yang',
    'yangway check -p standard/ vendor/*.yang',
    'yangway check --strict --format json models/',
    'yangway check --against released/ models/',
    'yangway check --format sarif models/ > yang.sarif',
  )
    .option('--strict', 'treat warnings as errors')
    .option(
      '--against <old>',
      'report what breaks the users of this older module or folder; repeatable',
      repeated,
    )
    .action(async (modules: string[], options: CheckOptions) => {
      (await import('./check.js')).check(modules, options);
    });

  command(
    'tree',
    'print the tree diagram of modules (RFC 8340)',
    'yangway tree example.yang',
    'yangway tree --depth 2 ietf-interfaces ietf-ip',
    'yangway tree --subtree /example:system/clock -F example: example.yang',
  )
    .option('--depth <levels>', 'collapse the nodes below this many levels', positiveInteger)
    .option('--subtree <path>', 'print only this node, such as /module:a/b')
    .action(async (modules: string[], options: TreeCommandOptions) => {
      (await import('./tree.js')).tree(modules, options);
    });

  command(
    'types',
    'print TypeScript declarations for the data of modules',
    'yangway types example.yang > example.ts',
    'yangway types --only model --subtree /ietf-interfaces:interfaces ietf-interfaces ietf-ip',
  )
    .option('--subtree <path>', 'declare only this node, such as /module:a/b; repeatable', repeated)
    .addOption(
      new Option(
        '--only <part>',
        'only the types of documents, or only those of an adapter',
      ).choices(['data', 'model']),
    )
    .action(async (modules: string[], options: TypesOptions) => {
      (await import('./types.js')).types(modules, options);
    });

  command(
    'sample',
    'print a valid document with made-up values, to start from',
    'yangway sample example.yang',
    'yangway sample --to yaml --subtree /ietf-interfaces:interfaces ietf-interfaces iana-if-type',
  )
    .option('--subtree <path>', 'only this node, RPC, output or notification, such as /module:a/b')
    .addOption(new Option('--to <encoding>', 'default: json').choices(DATA_FORMATS))
    .option('--state', 'add state data')
    .option('--minimal', 'hold only what is mandatory')
    .action(async (modules: string[], options: SampleCommandOptions) => {
      (await import('./sample.js')).sample(modules, options);
    });

  command(
    'json-schema',
    'print a JSON Schema of the data, for other editors and validators',
    'yangway json-schema example.yang > example.schema.json',
  )
    .option(
      '--subtree <path>',
      'describe only this node, such as /module:a/b; repeatable',
      repeated,
    )
    .option('--state', 'describe state data too')
    .option('--partial', 'demand nothing but keys, as for a fragment')
    .action(async (modules: string[], options: JsonSchemaCommandOptions) => {
      (await import('./json-schema.js')).jsonSchema(modules, options);
    });

  withExamples(program.command('language-server'), 'yangway language-server -p standard/')
    .description('serve an editor: errors, completion and navigation in modules and data')
    .option(
      '-m, --module <path>',
      "for data: these files or folders, not all of the editor's; repeatable",
      repeated,
    )
    .option('-p, --path <dir>', 'look for imports here too; repeatable', repeated)
    .option('--with-shipped', "for data: also the agent's own modules")
    .option('--anchored-patterns', 'read ^ and $ in every pattern as anchors, not as literals')
    .option('--stdio', 'the only transport, which some editors name')
    .action(async (options: LanguageServerOptions) => {
      (await import('../../language-server/server.js')).serveLanguage(options);
    });
}
