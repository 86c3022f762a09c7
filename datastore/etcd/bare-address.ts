import { isIP } from 'node:net';
import type { ConnectionOptions } from 'node:tls';
import type { Etcd3 } from 'etcd3';

/** The way from etcd3 to the options of gRPC's TLS sockets, which neither library makes public. */
interface Internals {
  pool: { hosts: { channelCredentials: Credentials }[] };
}

interface Credentials {
  _createSecureConnector?: (...args: unknown[]) => { connectionOptions?: ConnectionOptions };
}

/**
 * gRPC sends an IP address as the server's name, which RFC 6066 3 forbids and Node 26 refuses.
 * Without a name, Node checks the certificate against the address.
 */
export function sendNoAddressAsName(client: Etcd3): void {
  for (const { channelCredentials: credentials } of (client as unknown as Internals).pool.hosts) {
    const create = credentials._createSecureConnector?.bind(credentials);
    if (!create) continue;
    credentials._createSecureConnector = (...args) => {
      const connector = create(...args);
      const options = connector.connectionOptions;
      if (options?.servername && isIP(options.servername)) delete options.servername;
      return connector;
    };
  }
}
