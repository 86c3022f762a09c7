import ssh2 from 'ssh2';
import { YangError } from '../../yang/error.js';
import { readText } from '../../yang/files/read-text.js';

const KEY_TYPE = /(?:^|\s)((?:ssh|ecdsa|sk)-\S+)\s+AAAA/;
const SUPPORTED_TYPE = /^(?:ssh-ed25519|ssh-rsa|ecdsa-sha2-nistp(?:256|384|521))$/;

/** The public keys of an OpenSSH `.pub` or `authorized_keys` file, or of an RFC 4716 file. */
export function readKeyFile(file: string): string[] {
  const text = readText(file);
  const lines = text.split(/\r\n?|\n/).map((line) => line.trim());
  const refuse = (message: string, index = 0): never => {
    const position = { file, line: index + 1, column: 1 };
    throw new YangError({ tag: 'invalid-value', message, position });
  };

  if (/PRIVATE KEY|^PuTTY-User-Key-File/.test(text)) {
    refuse('This is a private key. Give its public half, the file that ends in ".pub".');
  }
  if (text.includes('BEGIN SSH2 PUBLIC KEY')) return [keyLine(fromRfc4716(lines), refuse)];
  const keys = lines.flatMap((line, index) => {
    if (line === '' || line.startsWith('#')) return [];
    const type = KEY_TYPE.exec(line);
    if (type?.index) refuse('Options before a key are not supported. Remove them.', index);
    if (type?.[1] && !SUPPORTED_TYPE.test(type[1])) refuse(unsupported(type[1]), index);
    return keyLine(line.replace(/\s+/g, ' '), (message) => refuse(message, index));
  });
  return keys.length > 0 ? keys : refuse('The file holds no key.');
}

/** ssh2 has a parser for this form, but it fails on what `ssh-keygen -e` writes. */
function fromRfc4716(lines: readonly string[]): string {
  const unfolded = lines.join('\n').replaceAll('\\\n', '').split('\n');
  const base64 = unfolded.filter((line) => !/^----|:/.test(line)).join('');
  const blob = Buffer.from(base64, 'base64');
  return `${blob.toString('latin1', 4, 4 + (blob[3] ?? 0))} ${base64}`;
}

function keyLine(text: string, refuse: (message: string) => never): string {
  const key = ssh2.utils.parseKey(text);
  if (key instanceof Error) {
    refuse('This is not an SSH public key, which is one line such as "ssh-ed25519 AAAA… name".');
  }
  if (!SUPPORTED_TYPE.test(key.type)) refuse(unsupported(key.type));
  const comment = key.comment.replace(/\p{Cc}/gu, '');
  return `${key.type} ${key.getPublicSSH().toString('base64')} ${comment}`.trim();
}

const unsupported = (type: string) =>
  `Keys of type ${type} are not supported. Use an Ed25519, ECDSA or RSA key.`;
