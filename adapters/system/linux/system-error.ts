import { constants } from 'node:os';
import { getSystemErrorMap } from 'node:util';

export type ErrorCode = keyof typeof constants.errno;

/** The kernel refused something. `detail` is its own explanation, where it gave one. */
export class SystemError extends Error {
  override readonly name = 'SystemError';

  constructor(
    action: string,
    readonly errno: number,
    detail?: string,
  ) {
    const [code, text] = getSystemErrorMap().get(-errno) ?? [`errno ${errno}`, 'unknown error'];
    super(`Cannot ${action}: ${detail ?? text} (${code})`);
  }
}

export function failedWith(thrown: unknown, ...codes: ErrorCode[]): boolean {
  return (
    thrown instanceof SystemError && codes.some((code) => constants.errno[code] === thrown.errno)
  );
}

/** The result of `call`, or undefined if the kernel answers with one of `codes`. */
export function tolerating<T>(codes: readonly ErrorCode[], call: () => T): T | undefined {
  try {
    return call();
  } catch (thrown) {
    if (failedWith(thrown, ...codes)) return undefined;
    throw thrown;
  }
}
