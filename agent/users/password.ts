import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';

interface Cost {
  readonly log2N: number;
  readonly r: number;
  readonly p: number;
}

/** 32 MiB. Each hash names its own cost, so this can rise without locking anyone out. */
const COST: Cost = { log2N: 15, r: 8, p: 1 };
const SALT_BYTES = 16;
const HASH_BYTES = 32;

/** The PHC string format. */
export const PASSWORD_HASH =
  /^\$scrypt\$ln=(\d\d?),r=(\d\d?),p=(\d\d?)\$([A-Za-z\d+/]+)\$([A-Za-z\d+/]{43})$/;

/** No password matches it, and finding that out takes as long as for a real one. */
export const DECOY_HASH = format(randomBytes(SALT_BYTES), randomBytes(HASH_BYTES));

/** 128 bits, in characters that no shell, URL or option parser gives a meaning. */
export const randomPassword = (): string => randomBytes(16).toString('hex');

export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(SALT_BYTES);
  return format(salt, await derive(password, salt, COST));
}

export async function matchesHash(password: string, stored: string): Promise<boolean> {
  const [, log2N, r, p, salt = '', hash = ''] = PASSWORD_HASH.exec(stored) ?? [];
  const cost = { log2N: Number(log2N), r: Number(r), p: Number(p) };
  const derived = await derive(password, Buffer.from(salt, 'base64'), cost);
  return timingSafeEqual(derived, Buffer.from(hash, 'base64'));
}

function format(salt: Buffer, hash: Buffer): string {
  const encoded = [salt, hash].map((bytes) => bytes.toString('base64').replace(/=+$/, ''));
  return `$scrypt$ln=${COST.log2N},r=${COST.r},p=${COST.p}$${encoded.join('$')}`;
}

function derive(password: string, salt: Buffer, { log2N, r, p }: Cost): Promise<Buffer> {
  const options = { N: 2 ** log2N, r, p, maxmem: 2 ** 30 };
  return new Promise((resolve, reject) => {
    // RFC 7617 2.1: the same letters may be typed composed or decomposed.
    scrypt(password.normalize('NFC'), salt, HASH_BYTES, options, (error, hash) =>
      error ? reject(error) : resolve(hash),
    );
  });
}
