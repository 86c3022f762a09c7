// OpenSSH's known_hosts format, as sshd(8) describes it.
import { createHmac } from 'node:crypto';

const LINE = /^\s*(?:(@\S+)\s+)?([^#\s]\S*)\s+(\S+)\s+(\S+)/;

/** The keys that the file trusts for a server, each as `TYPE BASE64`. */
export function knownKeysOf(file: string, host: string, port: number): string[] {
  const name = (port === 22 ? host : `[${host}]:${port}`).toLowerCase();
  const lines = file.split('\n').flatMap((line) => {
    const [, marker, hosts = '', type, blob] = LINE.exec(line) ?? [];
    return blob !== undefined && isNamed(name, hosts) ? { marker, key: `${type} ${blob}` } : [];
  });
  const keysMarked = (wanted?: string) =>
    lines.flatMap(({ marker, key }) => (marker === wanted ? key : []));
  return keysMarked(undefined).filter((key) => !keysMarked('@revoked').includes(key));
}

function isNamed(name: string, hosts: string): boolean {
  const [, salt, hash] = /^\|1\|(.*)\|(.*)$/.exec(hosts) ?? [];
  if (salt !== undefined) {
    return createHmac('sha1', Buffer.from(salt, 'base64')).update(name).digest('base64') === hash;
  }
  const matching = hosts
    .split(',')
    .filter((pattern) => globOf(pattern.replace(/^!/, '')).test(name));
  return matching.length > 0 && !matching.some((pattern) => pattern.startsWith('!'));
}

function globOf(pattern: string): RegExp {
  const source = pattern.replace(/\*+|[^\w]/g, (token) =>
    token.startsWith('*') ? '.*' : token === '?' ? '.' : `\\${token}`,
  );
  return new RegExp(`^${source}$`, 'i');
}
