import { Command } from 'commander';
import { packageVersion } from '../version.js';
import { addAgentCommands } from './agent/commands.js';
import { addBackupCommands } from './backup/commands.js';
import { addCompletionCommand } from './completion/commands.js';
import { addDataCommands } from './data/commands.js';
import { addDeviceCommands } from './device/commands.js';
import { addSchemaCommands } from './schema/commands.js';
import { addSimulatorCommands } from './simulator/commands.js';
import { addStoreCommands } from './store/commands.js';
import { withExamples } from './arguments.js';
import { addUserCommands } from './user/commands.js';

/** Each command imports its work when it runs, so that none pays for loading the others. */
export function createProgram(): Command {
  const program = new Command('yangway')
    .description('A YANG toolchain, and a NETCONF and RESTCONF agent.')
    .version(packageVersion(), '--version', 'print the version')
    .enablePositionalOptions()
    .showHelpAfterError('(add --help for the options)')
    .exitOverride();
  addAgentCommands(program);
  addSimulatorCommands(program);
  addBackupCommands(program);
  addUserCommands(program);
  addStoreCommands(program);
  addSchemaCommands(program);
  addDataCommands(program);
  addDeviceCommands(program);
  addCompletionCommand(program);
  withExamples(
    program,
    'yangway serve',
    'yangway show',
    'yangway validate -m my.yang config.xml',
    'yangway help serve',
  );
  return program;
}
