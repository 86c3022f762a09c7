// The options of every command that compiles modules.
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { FeatureSelection } from '../../yang/compiler/features.js';
import { repeated } from './arguments.js';
import { reportFailuresToo } from './exit-status.js';
import { PLAIN_FORMATS, type ReportFormat } from './report.js';

/** What `withSchemaOptions` adds to a command's options. */
export interface SchemaOptions {
  readonly path?: readonly string[];
  readonly recursive?: boolean;
  readonly features?: FeatureSelection;
  readonly anchoredPatterns?: boolean;
  readonly lenient?: boolean;
  readonly extData?: string;
}

export function withSchemaOptions(command: Command): Command {
  return command
    .option('-p, --path <dir>', 'look for imports here and in subfolders; repeatable', repeated)
    .option('--recursive', 'take the modules in the subfolders of a folder too')
    .option(
      '-F, --features <module:list>',
      'turn on only these features of a module ("module:" for none); repeatable',
      addFeatures,
    )
    .option('--ext-data <file>', 'mount the schemas that this file names (RFC 8528)')
    .option('--anchored-patterns', 'read ^ and $ in every pattern as anchors, not as literals')
    .option('--lenient', 'leave out modules that do not compile, and waive impossible constraints');
}

/** Adds `format`, for `report`. */
export function withFormatOption(
  command: Command,
  formats: readonly ReportFormat[] = PLAIN_FORMATS,
): Command {
  const option = new Option('--format <format>', 'how to print diagnostics');
  return reportFailuresToo(command).addOption(option.choices(formats).default('text'));
}

function addFeatures(text: string, earlier: FeatureSelection = {}): FeatureSelection {
  const [, module, list] = /^([^:,\s]+):(.*)$/.exec(text) ?? [];
  if (module === undefined || list === undefined) {
    throw new InvalidArgumentError('Expected MODULE:FEATURE,FEATURE, or MODULE: for none.');
  }
  const selection = new Map(Object.entries(earlier));
  if (list === '*') selection.delete(module);
  else selection.set(module, [...(selection.get(module) ?? []), ...(list.match(/[^,\s]+/g) ?? [])]);
  return Object.fromEntries(selection);
}
