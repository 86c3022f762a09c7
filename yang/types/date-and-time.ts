// RFC 6991 3 wants the numeric offset of the device's own time zone. Ours is always UTC, so that a
// value means the same key on every machine.
import { refuse } from './explain.js';
import type { Rejection } from './rejection.js';

const DATE_AND_TIME =
  /^(\d{4}-\d\d-\d\dT\d\d:\d\d)(:(?:[0-5]\d|60)(?:\.\d+)?)(Z|[+-](?:[01]\d|2[0-3]):[0-5]\d)?$/;
const UNKNOWN_OFFSET = '-00:00';

/** To the minute: a Date knows no leap second and no more than three fraction digits. */
function inUtc(minute: string, offset: string): string | undefined {
  const time = Date.parse(minute + offset);
  return Number.isNaN(time) ? undefined : new Date(time).toISOString().slice(0, -':00.000Z'.length);
}

export function canonicalDateAndTime(text: string): string | Rejection {
  const [, minute, seconds, offset = UNKNOWN_OFFSET] = DATE_AND_TIME.exec(text) ?? [];
  if (minute === undefined || inUtc(minute, 'Z') !== minute) {
    return refuse(text, () => ({
      problem: 'is not a date-and-time',
      expected: 'a day, time and offset that exist (RFC 3339 5.7)',
    }));
  }
  if (offset === UNKNOWN_OFFSET || offset === '+00:00') return text;
  const shifted = offset === 'Z' ? minute : inUtc(minute, offset);
  // At either end of the calendar, the year in UTC may not have four digits.
  return shifted?.length === minute.length ? `${shifted}${seconds}+00:00` : text;
}
