#!/usr/bin/env node
import { exitStatusFor } from './exit-status.js';
import { createProgram } from './program.js';

// A reader such as `head` may close the pipe early; that is not a failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
  process.exit();
});

try {
  await createProgram().parseAsync();
} catch (error) {
  process.exitCode = exitStatusFor(error);
}
