import { Argument, type Command } from 'commander';
import { withExamples } from '../arguments.js';
import type { CompletionOptions, ShellName } from './completion.js';

export function addCompletionCommand(program: Command): void {
  withExamples(
    program.command('completion').description('print the script that makes Tab work in a shell'),
    'source <(yangway completion bash)',
    'source <(yangway completion zsh)',
  )
    .addArgument(new Argument('<shell>', 'which shell').choices(['bash', 'zsh']))
    .option('--line <text>', 'for that script: print what can end this command line')
    .option('--replaces <text>', 'for that script: the end of the line that bash replaces')
    .action(async (shell: ShellName, options: CompletionOptions) =>
      (await import('./completion.js')).completion(program, shell, options),
    );
}
