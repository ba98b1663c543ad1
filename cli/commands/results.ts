import type { Command } from 'commander';

export function addResultCommands(program: Command): void {
  void program;
}
