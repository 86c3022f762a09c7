import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { doublingDelay, LoginThrottle } from '../../../agent/users/login-throttle.js';

beforeEach(() => void vi.useFakeTimers({ now: 0 }));
afterEach(() => void vi.useRealTimers());

function setUp() {
  const throttle = new LoginThrottle(doublingDelay);
  const heardAt: number[] = [];
  const attempt = (key: string, passes: boolean) =>
    throttle.attempt(key, async () => {
      heardAt.push(Date.now());
      return passes;
    });
  return { heardAt, attempt };
}

it('hears parallel guesses ever more slowly, and drops those that wait too long', async () => {
  const { heardAt, attempt } = setUp();
  const results = Array.from({ length: 100 }, (_, index) => attempt('a', index === 99));
  await vi.runAllTimersAsync();
  expect(heardAt).toEqual([0, 250, 750, 1750, 3750, 7750, 11_750, 15_750, 19_750]);
  expect(await Promise.all(results)).toEqual(Array(100).fill(false));
});

it('holds up nobody else', async () => {
  const { attempt } = setUp();
  void attempt('a', false);
  expect(await attempt('b', true)).toBe(true);
});

it('forgets failures after a quiet minute', async () => {
  const { heardAt, attempt } = setUp();
  void attempt('a', false);
  await vi.advanceTimersByTimeAsync(70_000);
  void attempt('a', false);
  void attempt('a', true);
  await vi.runAllTimersAsync();
  expect(heardAt).toEqual([0, 70_000, 70_250]);
});

it('goes on after a check that throws', async () => {
  const throttle = new LoginThrottle(doublingDelay);
  const broken = throttle.attempt('a', () => Promise.reject(new Error('no memory')));
  const next = throttle.attempt('a', async () => true);
  await expect(broken).rejects.toThrow('no memory');
  expect(await next).toBe(true);
});
