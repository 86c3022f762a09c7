import { type Command, InvalidArgumentError } from 'commander';
import { withServingOptions } from '../agent/serving-options.js';
import { withExamples } from '../arguments.js';
import { withSchemaOptions } from '../schema-options.js';
import type { SimulateOptions } from './simulate.js';

export function addSimulatorCommands(program: Command): void {
  const simulate = withServingOptions(withSchemaOptions(program.command('simulate')))
    .description("stand in for a device, with its vendor's modules and no others")
    .argument('<dir|module...>', "folders with their subfolders, files, or modules' names")
    .option('--state-dir <dir>', 'keep users, keys and data here (default: a temporary folder)')
    .option('--operational <file>', 'the state to report; it is read again when it changes')
    .option('--replies <file>', 'the answers to RPCs and actions; likewise')
    .option('--devices <number>', 'run so many devices, on consecutive ports', wholeNumber)
    .option('--inventory <file>', 'with --devices: where to write the inventory for Ansible')
    .action(async (given: string[], options: SimulateOptions, command: Command) =>
      (await import('./simulate.js')).simulate(given, options, {
        hasRestconfPort: command.getOptionValueSource('restconfPort') !== 'default',
      }),
    );
  withExamples(
    simulate,
    'yangway simulate openconfig/release/models',
    'yangway simulate --init start.json --netconf-port 0 --restconf-port 0 my.yang',
    'yangway simulate --operational state.json --replies replies.json vendor/',
    'yangway simulate --devices 100 --inventory hosts.yaml vendor/',
  );
}

function wholeNumber(text: string): number {
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Expected a whole number above 0.');
}
