import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { onTestFinished } from 'vitest';

/** Stands between a client and an etcd on loopback, and can lose what either sends. */
export class Relay {
  /** While set, what goes that way is dropped, and its connection with it once `reset` is called. */
  losing: 'requests' | 'replies' | undefined;
  private readonly sockets = new Set<Socket>();
  private readonly server = createServer((client) => {
    const etcd = connect(this.port, '127.0.0.1');
    this.pass(client, etcd, 'requests');
    this.pass(etcd, client, 'replies');
  });

  private constructor(private readonly port: number) {}

  static async to(endpoint: string): Promise<Relay> {
    const relay = new Relay(Number(endpoint.split(':')[1]));
    await once(relay.server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => {
      relay.reset();
      relay.server.close();
    });
    return relay;
  }

  get url(): string {
    return `etcd://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
  }

  reset(): void {
    this.losing = undefined;
    for (const socket of this.sockets) socket.destroy();
  }

  private pass(from: Socket, to: Socket, what: Relay['losing']): void {
    this.sockets.add(from.setNoDelay());
    from.on('data', (data) => this.losing !== what && to.write(data));
    from.on('error', () => {}).on('close', () => to.destroy());
  }
}
