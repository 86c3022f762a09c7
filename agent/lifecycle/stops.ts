type Stop = () => unknown;
export type OnClose = (stop: Stop) => void;

/** Gives what `start` returns a `close`, which undoes all that was begun. So does a failure. */
export async function closable<T extends object>(
  start: (onClose: OnClose) => Promise<T>,
): Promise<T & { close(): Promise<void> }> {
  const stops: Stop[] = [];
  let closing: Promise<void> | undefined;
  const close = () => (closing ??= stopAll(stops));
  try {
    return Object.assign(await start((stop) => stops.push(stop)), { close });
  } catch (error) {
    await close();
    throw error;
  }
}

/** Last first. One that fails must not leave the store open and its directory locked. */
async function stopAll([first, ...later]: readonly Stop[]): Promise<void> {
  try {
    if (later.length > 0) await stopAll(later);
  } finally {
    await first?.();
  }
}
