// What kept engines that no agent came for leave for the next one to log.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Log } from '../../../datastore/log.js';

const noteIn = (folder: string) => join(folder, 'expired');

/** `lost` counts the events and log lines that no agent has had. */
export function leaveExpiryNote(folder: string, facts: { seconds: number; lost: number }): void {
  writeFileSync(noteIn(folder), JSON.stringify({ ...facts, happenedAt: new Date().toISOString() }));
}

export function reportExpiry(folder: string, log: Log): void {
  try {
    const text = readFileSync(noteIn(folder), 'utf8');
    rmSync(noteIn(folder));
    log.warn(
      JSON.parse(text) as object,
      'the kept engines took leave, since no agent came in time',
    );
  } catch {
    // There is none, or a full disk has cut it short. Neither may stop a start.
  }
}
