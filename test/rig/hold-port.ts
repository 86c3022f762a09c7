import { PYTHON } from '../support/needs.js';
import type { Namespace } from './namespace.js';

/** Has another program bind a UDP port. Returns what frees it. */
export async function holdPort(
  namespace: Namespace,
  port: number,
): Promise<() => Promise<unknown>> {
  const script = `
import socket, sys
s = socket.socket(type=socket.SOCK_DGRAM)
s.bind(('', ${port}))
print('bound', flush=True)
sys.stdin.read()`;
  const holder = namespace.spawn([PYTHON, '-ISc', script]);
  await holder.printed(/^bound$/m);
  return () => holder.output();
}
