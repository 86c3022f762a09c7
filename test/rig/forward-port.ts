import { once } from 'node:events';
import { type AddressInfo, connect, createServer } from 'node:net';
import { join } from 'node:path';
import type { Namespace } from './namespace.js';
import type { Rig } from './rig.js';

const RELAY = `
  const { connect, createServer } = require('node:net');
  const [file, port] = process.argv.slice(1);
  createServer((outer) => {
    const inner = connect({ host: '127.0.0.1', port, noDelay: true });
    for (const [from, to] of [[outer, inner], [inner, outer]]) {
      from.on('error', () => to.destroy()).pipe(to);
    }
  }).listen(file, () => console.log('ready'));`;

/** A port on our own loopback that leads, through a Unix socket, to one on the namespace's. */
export async function forwardPort(rig: Rig, namespace: Namespace, port: number): Promise<number> {
  const file = join(rig.folder(), 'relay');
  await namespace.spawn([process.execPath, '-e', RELAY, file, `${port}`]).printed(/ready/);
  const server = createServer({ noDelay: true }, (outer) => {
    const inner = connect(file);
    outer.on('error', () => inner.destroy()).pipe(inner);
    inner.on('error', () => outer.destroy()).pipe(outer);
  });
  rig.defer(() => server.close());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return (server.address() as AddressInfo).port;
}
