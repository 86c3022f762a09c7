import { type Command, Option } from 'commander';
import {
  DATA_FORMATS,
  DIFF_FORMATS,
  DOCUMENT_TYPES,
  TREE_TYPES,
} from '../../../yang/document/kinds.js';
import type { ConvertOptions } from './convert.js';
import type { DiffOptions } from './diff.js';
import { repeated, withExamples } from '../arguments.js';
import { reportFailuresToo } from '../exit-status.js';
import { REPORT_FORMATS } from '../report.js';
import { withFormatOption, withSchemaOptions } from '../schema-options.js';
import type { ValidateOptions } from './validate.js';

const FILE = 'an XML, JSON or YAML file, or - for standard input';

export function addDataCommands(program: Command): void {
  const command = (name: string, description: string, ...examples: string[]) => {
    const added = program
      .command(name)
      .description(description)
      .option(
        '-m, --module <module>',
        'a .yang file, a folder or a module name; repeatable (default: the shipped modules)',
        repeated,
      );
    return withExamples(withSchemaOptions(added), ...examples);
  };

  withTypeOptions(
    withFormatOption(
      command(
        'validate',
        'check XML, JSON or YAML data against YANG modules and report every fault',
        'yangway validate interfaces.xml',
        'yangway validate -p standard/ -m example.yang site-a.json site-b.xml',
        'yangway validate -m example.yang --type edit --datastore running.xml edit.xml',
        'yangway validate -m example.yang --type reply --operation /example:ping reply.xml',
        'render-config | yangway validate -m example.yang --format json -',
        'yangway validate -m example.yang --format junit sites/*.yaml > report.xml',
      ),
      REPORT_FORMATS,
    ),
    DOCUMENT_TYPES,
    'config',
  )
    .argument('<data...>', FILE)
    .option('--datastore <file>', 'the data that an edit changes, or that a message may refer to')
    .option('--partial', 'check names and values but no constraints, as for a filtered reply')
    .action(async (files: string[], options: ValidateOptions) => {
      await (await import('./validate.js')).validate(files, options);
    });

  withTypeOptions(
    withFormatOption(
      command(
        'convert',
        'convert data between XML, JSON and YAML, in canonical form',
        'yangway convert -m example.yang config.xml > config.json',
        'yangway convert -m example.yang --to xml --with-defaults config.xml',
        'yangway convert -m example.yang --type notification - < event.json',
      ),
    ),
    TREE_TYPES,
    'state',
  )
    .argument('<data>', FILE)
    .addOption(
      new Option('--to <encoding>', 'default: xml for JSON, otherwise json').choices(DATA_FORMATS),
    )
    .option('--with-defaults', 'add the default values that are in use')
    .option('--compact', 'leave out line breaks and indentation')
    .action(async (file: string, options: ConvertOptions) => {
      await (await import('./convert.js')).convert(file, options);
    });

  const diff = command(
    'diff',
    'show what differs between two data files, or the edit that turns one into the other',
    'yangway diff -m example.yang running.xml wanted.json',
    'yangway diff -m example.yang --format edit-config running.xml wanted.json > edit.xml',
    'yangway diff -m example.yang --format yang-patch running.xml wanted.json > patch.json',
    'yangway diff -m example.yang --exit-code running.xml wanted.yaml',
  );
  reportFailuresToo(diff)
    .argument('<before>', FILE)
    .argument('<after>', FILE)
    .addOption(
      new Option('--format <format>', 'what to print').choices(DIFF_FORMATS).default('text'),
    )
    .option('--exit-code', 'exit with 1 if they differ, and with 2 if either is invalid')
    .action(async (before: string, after: string, options: DiffOptions) => {
      await (await import('./diff.js')).diff(before, after, options);
    });
}

function withTypeOptions(command: Command, types: readonly string[], usual: string): Command {
  const type = new Option(
    '-t, --type <type>',
    'what the data is; state may hold configuration too',
  );
  return command
    .addOption(type.choices(types).default(usual))
    .option(
      '--operation <path>',
      'the RPC or action of an <rpc-reply>, input or output: /module:name',
    );
}
