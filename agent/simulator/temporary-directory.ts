import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { OnClose } from '../lifecycle/stops.js';

export function temporaryDirectory(onClose: OnClose): string {
  const directory = mkdtempSync(join(tmpdir(), 'yangway-device-'));
  onClose(() => rmSync(directory, { recursive: true, force: true }));
  return directory;
}
