import type { Command } from 'commander';

export function withStoreOptions(command: Command): Command {
  return command
    .option('--store <url>', 'a store in etcd, shared with other agents: etcd://HOST,…[/PREFIX]')
    .option('--store-ca <file>', "use TLS, and trust these authorities for etcd's certificates")
    .option('--store-cert <file>', 'a client certificate for etcd, in PEM')
    .option('--store-key <file>', 'its private key, in PEM')
    .option('--store-user <name>', 'a user of etcd')
    .option('--store-password-file <file>', 'its password (default: $YANGWAY_STORE_PASSWORD)');
}
