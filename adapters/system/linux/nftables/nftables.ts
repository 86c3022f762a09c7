import { readdirSync } from 'node:fs';
import { MINIMUM_VERSIONS } from '../../../../datastore/minimum-versions.js';
import { libc } from '../libc.js';
import { bindLibrary, koffi, lazy } from '../native.js';
import { netfilter } from './netfilter.js';

const LIBRARY = 'libnftables.so.1';
const FIOCLEX = 0x5451;

type Context = bigint;

interface Libnftables {
  newContext(flags: number): Context;
  free(context: Context): void;
  bufferOutput(context: Context): number;
  bufferErrors(context: Context): number;
  takeOutput(context: Context): string;
  takeErrors(context: Context): string;
  run(context: Context, commands: string): number;
}

/** Throws unless libnftables is there and new enough. An older one crashes on our rules. */
export function requireNftables(): void {
  let found = 'none is installed';
  try {
    const loaded = koffi().load(LIBRARY);
    found = 'the one that is installed is older';
    // The library does not tell its version, but this function came with 1.0.2.
    loaded.func('uint32_t nft_ctx_get_optimize(void *)');
  } catch {
    throw new Error(`libnftables must be ${MINIMUM_VERSIONS.nftables} or later, and ${found}.`);
  }
}

const library = lazy(() => {
  requireNftables();
  return bindLibrary<Libnftables>(LIBRARY, {
    newContext: 'void *nft_ctx_new(uint32_t)',
    free: 'void nft_ctx_free(void *)',
    bufferOutput: 'int nft_ctx_buffer_output(void *)',
    bufferErrors: 'int nft_ctx_buffer_error(void *)',
    takeOutput: 'const char *nft_ctx_get_output_buffer(void *)',
    takeErrors: 'const char *nft_ctx_get_error_buffer(void *)',
    run: 'int nft_run_cmd_from_buffer(void *, const char *)',
  });
});

/**
 * A session with nftables, in the language of nft(8). Commands hold numbers and addresses only,
 * never a user's text: name a link by its index. A table with `flags owner` can be changed by this
 * session alone, and goes when it is closed or the process dies.
 */
export class Nftables {
  #context?: Context;

  constructor() {
    // libnftables ends the process if it cannot open its socket, so try that first.
    netfilter();
    const context = library().newContext(0);
    closeDescriptorsOnExec();
    library().bufferOutput(context);
    library().bufferErrors(context);
    this.#context = context;
  }

  /** A session that owns a new table, such as `inet yangway-x`, with these contents. */
  static withTable(table: string, contents: string): Nftables {
    const session = new Nftables();
    try {
      session.run(`table ${table} {\nflags owner\n${contents}\n}`);
      return session;
    } catch (thrown) {
      session.close();
      throw thrown;
    }
  }

  /** Runs commands as one transaction, and returns what they print. */
  run(commands: string): string {
    const context = this.#context;
    if (context === undefined) throw new Error('The nftables session is closed');
    const status = library().run(context, commands);
    const output = library().takeOutput(context);
    const errors = library().takeErrors(context);
    if (status === 0) return output;
    const [reason, command] = errors.split('\n', 2).map((line) => line.trim().slice(0, 200));
    throw new Error(
      `nftables refused "${command}": ${reason?.replace(/^.*?Error: (Could not process rule: )?/, '')}`,
    );
  }

  /** `set` is written after its table, as in `arp yangway-x known`. */
  changeSet(set: string, isAdding: boolean, elements: readonly string[]): void {
    if (elements.length === 0) return;
    this.run(`${isAdding ? 'add' : 'delete'} element ${set} { ${elements.join(', ')} }`);
  }

  close(): void {
    if (this.#context !== undefined) library().free(this.#context);
    this.#context = undefined;
  }
}

/** A child that inherited the library's socket would keep our tables alive after our death. */
function closeDescriptorsOnExec(): void {
  for (const fd of readdirSync('/proc/self/fd').map(Number)) {
    if (fd > 2) libc().ioctl(fd, FIOCLEX, null);
  }
}
