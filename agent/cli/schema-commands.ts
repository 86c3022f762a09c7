import type { Command } from 'commander';

export function addSchemaCommands(program: Command): void {
  void program;
}
