import type { Command } from 'commander';
import { withServingOptions } from '../agent/serving-options.js';
import { withExamples } from '../arguments.js';
import { withSchemaOptions } from '../schema-options.js';
import type { SimulateOptions } from './simulate.js';

export function addSimulatorCommands(program: Command): void {
  const simulate = withServingOptions(withSchemaOptions(program.command('simulate')))
    .description("stand in for a device, with its vendor's modules and no others")
    .argument('<dir|module...>', "folders with their subfolders, files, or modules' names")
    .option('--state-dir <dir>', 'keep users, keys and data here (default: a temporary folder)')
    .action(async (given: string[], options: SimulateOptions) =>
      (await import('./simulate.js')).simulate(given, options),
    );
  withExamples(
    simulate,
    'yangway simulate openconfig/release/models',
    'yangway simulate --init start.json --netconf-port 0 --restconf-port 0 my.yang',
  );
}
