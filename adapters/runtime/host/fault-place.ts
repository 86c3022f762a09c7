import { relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { packagePath } from '../../../yang/files/package-root.js';

const OURS = ['dist', 'adapters', 'agent', 'client', 'datastore', 'yang'].map((folder) =>
  packagePath(folder, '/'),
);

/** A frame of a stack, or the line that Node puts above some. */
const PLACE = /^(?:\s+at (?:.*? \()?)?((?:file:\/\/)?\/.*?):(\d+(?::\d+)?)\)?$/;

/** `FILE:LINE:COLUMN`, with a short name for a file below the working directory. */
export function formatPlace(file: string, position: string): string {
  const near = relative('.', file);
  return `${near.startsWith('..') ? file : near}:${position}`;
}

/** Where in an adapter's own code an error arose, if its stack tells. */
export function placeOfFault(error: unknown): string | undefined {
  const lines = error instanceof Error ? (error.stack?.split('\n') ?? []) : [];
  let isInOurs = false;
  for (const line of lines) {
    const [, name, position = ''] = PLACE.exec(line.replace('at async ', 'at ')) ?? [];
    if (name === undefined) continue;
    const file = name.startsWith('file:') ? fileURLToPath(name) : name;
    // Whoever awaits the agent's start is not at fault.
    if (isInOurs && line.includes('at async ')) break;
    if (OURS.some((folder) => file.startsWith(folder))) isInOurs = true;
    else if (!file.includes('/node_modules/')) return formatPlace(file, position);
  }
  return undefined;
}
