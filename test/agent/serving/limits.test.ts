import { expect, it } from 'vitest';
import { DEFAULT_LIMITS, type Limits, limitsOf } from '../../../agent/serving/limits.js';

it('takes a limit that is undefined as one that is not given', () => {
  expect(limitsOf({ connections: undefined, depth: 9 })).toEqual({ ...DEFAULT_LIMITS, depth: 9 });
});

it('keeps less history in a shared store, unless it is told otherwise', () => {
  expect(limitsOf({}, { isShared: true })['history-bytes']).toBe(64 * 2 ** 20);
  expect(limitsOf({ 'history-bytes': 5 }, { isShared: true })['history-bytes']).toBe(5);
});

it.each([99_999_999, Infinity])('shortens %d seconds to what a timer takes', (seconds) => {
  const milliseconds = limitsOf({ 'hello-seconds': seconds })['hello-seconds'] * 1000;
  expect(milliseconds).toBeGreaterThan(2 ** 30);
  expect(milliseconds).toBeLessThan(2 ** 31);
});

it.each([
  [{ connection: 1 }, 'There is no limit "connection"'],
  [{ depth: 0 }, '"depth" must be a number above 0'],
  [{ depth: NaN }, '"depth" must be a number above 0'],
  [{ depth: '9' }, '"depth" must be a number above 0'],
])('refuses %j', (given, message) => {
  expect(() => limitsOf(given as Partial<Limits>)).toThrow(message);
});
