#!/usr/bin/env node
import { checkVersion } from '../../datastore/minimum-versions.js';
import { exitStatusFor } from './exit-status.js';
import { createProgram } from './program.js';

// A reader such as `head` may close the pipe early; that is not a failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
  process.exit();
});

try {
  checkVersion('Node', process.versions.node, 'This Node');
  await createProgram().parseAsync();
} catch (error) {
  process.exitCode = exitStatusFor(error);
}
