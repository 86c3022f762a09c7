import type { OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Encoding } from '../../yang/codec/decoding.js';

export interface Reply {
  readonly status: number;
  readonly headers?: OutgoingHttpHeaders;
  readonly type?: string;
  /** Each piece is made only once the client has room for it. */
  readonly body?: Iterable<string>;
  /** For a reply with no set end: takes the response over. It may throw before it writes. */
  readonly takeOver?: (response: ServerResponse) => void;
}

const COMMON_HEADERS = {
  // RFC 8040 5.5
  'Cache-Control': 'no-cache',
  // Stored anyxml may hold a script, which a browser must not run.
  'Content-Security-Policy': "default-src 'none'; frame-ancestors 'none'",
  'X-Content-Type-Options': 'nosniff',
};

/** A client is seen to read only when a write ends, so none may be long. */
const LONGEST_WRITE = 256 * 1024;

export function dataReply(status: number, encoding: Encoding, body: Iterable<string>): Reply {
  return { status, type: `application/yang-data+${encoding}`, body };
}

export async function send(response: ServerResponse, reply: Reply): Promise<void> {
  const { status, type, body = [], takeOver } = reply;
  // A fault this early can still become an error reply, and a short body gets its length.
  const pieces = body[Symbol.iterator]();
  const first = nextOf(pieces) ?? '';
  const second = nextOf(pieces);

  response.statusCode = status;
  const headers = { ...COMMON_HEADERS, 'Content-Type': type, ...reply.headers };
  for (const [name, value] of Object.entries(headers)) if (value) response.setHeader(name, value);
  if (takeOver) return takeOver(response);
  if (second === undefined) {
    if (first) response.setHeader('Content-Length', Buffer.byteLength(first));
    if (first.length <= LONGEST_WRITE) return void response.end(first);
  }
  if (response.req.method !== 'HEAD') {
    await writePieces(response, [first, second ?? '']);
    await writePieces(response, { [Symbol.iterator]: () => pieces });
  }
  response.end();
}

/** Writes as fast as the client reads, with a turn for others between pieces. Stops if it leaves. */
export async function writePieces(response: ServerResponse, pieces: Iterable<string>) {
  for (const piece of inShortWrites(pieces)) {
    if (response.destroyed) return;
    if (!response.write(piece)) await room(response);
    // A fast client drains the socket without the event loop ever turning.
    await nextTurn();
  }
}

function* inShortWrites(pieces: Iterable<string>): Generator<string | Buffer, void> {
  for (const piece of pieces) {
    if (piece.length <= LONGEST_WRITE) {
      yield piece;
      continue;
    }
    const bytes = Buffer.from(piece);
    for (let at = 0; at < bytes.length; at += LONGEST_WRITE) {
      yield bytes.subarray(at, at + LONGEST_WRITE);
    }
  }
}

function nextOf(pieces: Iterator<string>): string | undefined {
  const next = pieces.next();
  return next.done ? undefined : next.value;
}

function room(response: ServerResponse): Promise<void> {
  return new Promise((resolve) => {
    const done = () => {
      response.off('drain', done).off('close', done);
      resolve();
    };
    response.on('drain', done).on('close', done);
  });
}
