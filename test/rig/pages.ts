import type { Device } from './device.js';

/** A list as its cursors lead through it, without the pages' annotations. */
export async function pageByPage(device: Device, path: string, limit = 1) {
  const all: object[] = [];
  for (let cursor = ''; ;) {
    const page = await device.get(`${path}?limit=${limit}&cursor=${encodeURIComponent(cursor)}`);
    cursor = page[0]['@']?.['ietf-list-pagination:next'];
    all.push(...page.map((entry) => ({ ...entry, '@': undefined })));
    if (!cursor) return all;
  }
}
