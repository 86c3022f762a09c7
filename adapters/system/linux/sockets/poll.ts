import { koffi } from '../native.js';

/** Calls `onReadable` whenever a descriptor has data or an error. Returns how to stop. */
export function pollReadable(
  fd: number,
  onReadable: () => void,
  { keepsAlive = true } = {},
): () => void {
  let stopped = false;
  // koffi's declarations omit the first argument, which is libuv's status.
  const onEvent = (status: unknown) => {
    try {
      onReadable();
    } catch (thrown) {
      // The addon would swallow it; raise it as any other callback's would be.
      setImmediate(() => {
        throw thrown;
      });
    }
    // libuv stops polling a descriptor that reports an error, such as a netlink overflow.
    if (status !== 0 && !stopped) handle.start(onEvent);
  };
  const handle = koffi().node.poll(fd, onEvent);
  if (!keepsAlive) handle.unref();
  return () => {
    stopped = true;
    handle.close();
  };
}
