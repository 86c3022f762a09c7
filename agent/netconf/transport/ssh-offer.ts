// What the server offers in the key exchange (RFC 4253 7.1), where it is the client that chooses.
import type { Socket } from 'node:net';
import type { Writable } from 'node:stream';
import type { Algorithms, ParsedKey } from 'ssh2';
import { LEGACY_ALGORITHMS } from '../../../client/legacy-algorithms.js';
import type { HostKeys } from './host-key.js';

export const SOFTWARE = 'yangway';
export const IDENTIFICATION = `SSH-2.0-${SOFTWARE}\r\n`;

/**
 * What is slow must not be on offer: ChaCha20-Poly1305, which ssh2 runs partly in WebAssembly, and
 * the large Diffie-Hellman groups, which would stall other sessions.
 */
const MODERN = {
  kex: [
    'curve25519-sha256',
    'curve25519-sha256@libssh.org',
    'ecdh-sha2-nistp256',
    'ecdh-sha2-nistp384',
    'ecdh-sha2-nistp521',
    'diffie-hellman-group14-sha256',
  ],
  cipher: ['aes128-gcm@openssh.com', 'aes256-gcm@openssh.com', 'aes128-ctr', 'aes256-ctr'],
  hmac: [
    'hmac-sha2-256-etm@openssh.com',
    'hmac-sha2-512-etm@openssh.com',
    'hmac-sha2-256',
    'hmac-sha2-512',
  ],
  compress: ['none'],
} satisfies Algorithms;

const WITH_LEGACY: Algorithms = {
  ...MODERN,
  // ssh2 has only the client's side of a group exchange.
  kex: [...MODERN.kex, ...LEGACY_ALGORITHMS.kex.filter((name) => !name.includes('exchange'))],
  cipher: [...MODERN.cipher, 'aes192-ctr', ...LEGACY_ALGORITHMS.cipher],
  hmac: [...MODERN.hmac, 'hmac-sha1', ...LEGACY_ALGORITHMS.hmac],
};

export const algorithmsOffered = (legacy = false): Algorithms => (legacy ? WITH_LEGACY : MODERN);

/** A client may wait for the server's offer before it makes its own. */
const PATIENCE_MS = 2000;
/** RFC 4253 4.2 and 6.1: an identification and a packet. */
const MOST_BYTES = 255 + 35_000;

/**
 * A client that has pinned the main key, but prefers ECDSA, would take a key that was added later
 * for an attack. So that one is only for the clients that cannot use the main key, which the server
 * learns by letting them go first. It must then identify itself before ssh2 has the socket.
 */
export async function hostKeysOffered(socket: Socket, keys: HostKeys): Promise<ParsedKey[]> {
  const { main, ecdsa, areTwins } = keys;
  socket.write(IDENTIFICATION);
  const wanted = areTwins ? undefined : await peekHostKeyAlgorithms(socket);
  const takesMain = wanted?.some((name) => name.replace(/^rsa-sha2-\d+$/, 'ssh-rsa') === main.type);
  return takesMain ? [main] : [main, ecdsa];
}

/** Drops the identification that ssh2 writes first, since `hostKeysOffered` has sent it. */
export function alreadyIdentified<Stream extends Writable>(stream: Stream): Stream {
  stream.write = () => Reflect.deleteProperty(stream, 'write');
  return stream;
}

/** Leaves the socket paused, with all that it has read put back. */
function peekHostKeyAlgorithms(socket: Socket): Promise<string[] | undefined> {
  return new Promise((resolve) => {
    let seen = Buffer.alloc(0);
    const finish = (names?: string[]) => {
      clearTimeout(timer);
      socket.pause().off('data', take).off('close', giveUp);
      if (socket.readable) socket.unshift(seen);
      resolve(names);
    };
    const take = (bytes: Buffer) => {
      seen = Buffer.concat([seen, bytes]);
      const names = hostKeyAlgorithmsIn(seen);
      if (names || seen.length > MOST_BYTES) finish(names);
    };
    const giveUp = () => finish();
    // The agent itself may have been too busy to read: look once more.
    const lookOnceMore = () => socket.listeners('data').includes(take) && giveUp();
    const timer = setTimeout(() => setImmediate(lookOnceMore), PATIENCE_MS);
    socket.on('data', take).on('close', giveUp);
  });
}

/** The second name-list of the first packet, SSH_MSG_KEXINIT. Undefined until it has all come. */
function hostKeyAlgorithmsIn(bytes: Buffer): string[] | undefined {
  const packet = bytes.indexOf('\n') + 1;
  const endOfList = (at: number) =>
    at + 4 > bytes.length ? Infinity : at + 4 + bytes.readUInt32BE(at);
  // The lengths of the packet and its padding, the message's number, and a cookie.
  const start = endOfList(packet + 4 + 1 + 1 + 16);
  const end = endOfList(start);
  if (packet === 0 || end > bytes.length) return undefined;
  return bytes.toString('latin1', start + 4, end).split(',');
}
