import { createHash } from 'node:crypto';

/** The key of a line `TYPE BASE64 [COMMENT]`, as SSH sends it (RFC 4253 6.6). */
export const blobOf = (line: string): Buffer => Buffer.from(line.split(' ')[1] ?? '', 'base64');

/** As `ssh-keygen -l` prints it. */
export function fingerprintOf(line: string): string {
  return `SHA256:${createHash('sha256').update(blobOf(line)).digest('base64').replace(/=+$/, '')}`;
}
