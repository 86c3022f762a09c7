import { createHash } from 'node:crypto';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import type { Request } from 'express';
import type { Reply } from '../restconf/reply.js';

/** Only the agent's own files load, and no string can become markup or code. */
const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
  "trusted-types 'none'",
].join('; ');

/** Content that is fixed while the agent runs. It is made and compressed when first asked for. */
export function asset(type: string, make: () => Buffer | Promise<Buffer>) {
  let prepared: Awaited<ReturnType<typeof prepare>> | undefined;
  return async (request: Request): Promise<Reply> => {
    const { plain, zipped, tag } = (prepared ??= await prepare(await make()));
    const headers = {
      'Content-Security-Policy': POLICY,
      'Cross-Origin-Opener-Policy': 'same-origin',
      'Cross-Origin-Resource-Policy': 'same-origin',
      ETag: tag,
      Vary: 'Accept-Encoding',
    };
    if (request.headers['if-none-match'] === tag) return { status: 304, headers };
    const isZipped = request.acceptsEncodings('gzip') === 'gzip';
    return {
      status: 200,
      type: `${type}; charset=utf-8`,
      headers: { ...headers, 'Content-Encoding': isZipped ? 'gzip' : undefined },
      takeOver: (response) => void response.end(isZipped ? zipped : plain),
    };
  };
}

async function prepare(plain: Buffer) {
  const digest = createHash('sha256').update(plain).digest('base64url');
  return { plain, zipped: await promisify(gzip)(plain), tag: `W/"${digest}"` };
}
