#!/usr/bin/env node
import { Command } from 'commander';
import { packageVersion } from '../version.js';
import { addAgentCommands } from './agent-commands.js';
import { addDataCommands } from './data-commands.js';
import { exitStatusFor } from './exit-status.js';
import { addSchemaCommands } from './schema-commands.js';
import { withExamples } from './schema-options.js';
import { addUserCommands } from './user-commands.js';

// Each command imports its work when it runs, so that none pays for loading the others.
const program = new Command('yangway')
  .description('A YANG toolchain, and a NETCONF and RESTCONF agent.')
  .version(packageVersion(), '--version', 'print the version')
  .enablePositionalOptions()
  .showHelpAfterError('(add --help for the options)')
  .exitOverride();
addAgentCommands(program);
addUserCommands(program);
addSchemaCommands(program);
addDataCommands(program);
withExamples(
  program,
  'yangway serve',
  'yangway validate -m my.yang config.xml',
  'yangway help serve',
);

// A reader such as `head` may close the pipe early; that is not a failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
  process.exit();
});

try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = exitStatusFor(error);
}
