import { join } from 'node:path';
import { type Outline, outlineOf } from '../../../yang/revisions/outline.js';
import { abridged } from './outline-text.js';

/** What a checkout's agent serves with `--distinct-startup`. */
export async function servedOutline(checkout: string): Promise<Outline> {
  const { loadWithShipped } = await import(join(checkout, 'yang/files/load-with-shipped.ts'));
  const { SHIPPED_MODULES } = await import(join(checkout, 'yang/files/shipped-modules.ts'));
  const features = { 'ietf-netconf': [...SHIPPED_MODULES['ietf-netconf'], 'startup'] };
  return abridged(outlineOf(loadWithShipped({ features })));
}
