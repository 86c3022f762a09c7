import type { Memo } from './adapter.js';

/** One member of an adapter's memo, for parts of it that know nothing of each other. */
export function memoSection(memo: Memo, name: string): Memo {
  const whole = () => memo.read() as Record<string, unknown> | undefined;
  return {
    read: () => whole()?.[name],
    write: (value) => memo.write({ ...whole(), [name]: value }),
  };
}
