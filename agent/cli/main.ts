#!/usr/bin/env node
import { getSystemErrorMap } from 'node:util';
import { checkVersion } from '../../datastore/minimum-versions.js';
import { exitStatusFor, UsageError } from './exit-status.js';
import { createProgram } from './program.js';

// A reader such as `head` may close the pipe early; that is not a failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code === 'EPIPE') process.exit();
  const cause = getSystemErrorMap().get(error.errno ?? 0)?.[1] ?? error.message;
  process.exit(exitStatusFor(new UsageError(`The output cannot be written: ${cause}.`)));
});

try {
  checkVersion('Node', process.versions.node, 'This Node');
  await createProgram().parseAsync();
} catch (error) {
  process.exitCode = exitStatusFor(error);
}
