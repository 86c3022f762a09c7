import { problemOf } from '../../yang/problem.js';
import type { DatastoreServices } from '../serving/services.js';

const FAULTS_SHOWN = 10;

/** Stored data is validated as it is read, but a new store is empty whatever the modules demand. */
export function warnIfEmptyIsInvalid({ datastores, validator, log }: DatastoreServices): void {
  const running = datastores.snapshot('running');
  const faults = running.isEmpty ? validator.validate(running) : [];
  if (faults.length === 0) return;
  const shown = faults.slice(0, FAULTS_SHOWN).map(problemOf);
  log.warn(
    {
      count: faults.length,
      faults: shown.map(({ path = '/', message }) => `${path}: ${message}`),
      remedy: 'Start with --init FILE, or mend them all in the first commit.',
    },
    'the empty configuration is invalid, so every edit that leaves these faults is refused',
  );
}
