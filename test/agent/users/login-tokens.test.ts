import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { LoginTokens } from '../../../agent/users/login-tokens.js';

const MINUTE_MS = 60_000;
let revoke: (name: string) => void;
let tokens: LoginTokens;
const userOf = (token: string) => tokens.accountOf(token)?.name;

beforeEach(() => {
  vi.useFakeTimers({ toFake: ['performance'] });
  tokens = new LoginTokens({
    find: (name) => ({ name, admin: false }),
    onRevoked: (listener) => ((revoke = listener), () => {}),
  });
});
afterEach(() => void vi.useRealTimers());

it('ends a token after an idle hour, and after twelve hours of use', () => {
  const [idle, busy] = [tokens.issue('a'), tokens.issue('a')];
  for (let halfHours = 1; halfHours <= 25; halfHours++) {
    vi.advanceTimersByTime(30 * MINUTE_MS);
    expect(userOf(busy)).toBe(halfHours <= 24 ? 'a' : undefined);
    if (halfHours === 3) expect(userOf(idle)).toBeUndefined();
  }
});

it("ends a user's tokens with the user's sessions, and no other's", () => {
  const issued = ['a', 'b'].map((user) => tokens.issue(user));
  revoke('a');
  expect([...issued, 'made up'].map(userOf)).toEqual([undefined, 'b', undefined]);
});

it('keeps 32 tokens for each user', () => {
  const other = tokens.issue('b');
  const issued = Array.from({ length: 33 }, () => tokens.issue('a'));
  expect([other, ...issued].map(userOf)).toEqual(['b', undefined, ...Array(32).fill('a')]);
});
