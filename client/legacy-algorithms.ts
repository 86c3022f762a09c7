import type { Algorithms } from 'ssh2';

/** What old devices may know alone. They come after the others, so a better one is still chosen. */
export const LEGACY_ALGORITHMS = {
  kex: [
    'diffie-hellman-group14-sha1',
    'diffie-hellman-group-exchange-sha1',
    'diffie-hellman-group1-sha1',
  ],
  serverHostKey: ['ssh-dss'],
  cipher: ['aes256-cbc', 'aes192-cbc', 'aes128-cbc', '3des-cbc'],
  hmac: ['hmac-sha1-96', 'hmac-md5', 'hmac-md5-96'],
} satisfies Algorithms;
