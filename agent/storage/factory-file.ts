// The file of `--init` as the factory default configuration (RFC 8808).
import { readFile, stat } from 'node:fs/promises';
import type { Log } from '../../datastore/log.js';
import { inSlices } from '../../datastore/pacing/slices.js';
import { BranchBuilder } from '../../yang/codec/branch-builder.js';
import { Decoding } from '../../yang/codec/decoding.js';
import type { Branch } from '../../yang/data/tree.js';
import { feedConfiguration } from '../../yang/document/feed-configuration.js';
import { sourceFileOf } from '../../yang/document/source-file.js';
import { messageOf, YangError } from '../../yang/error.js';
import type { Schema } from '../../yang/schema/schema.js';

/** It is read only when it is asked for, so a start neither pays for it nor fails by it. */
export function factoryFile(file: string, schema: Schema, log: Log): () => Promise<Branch> {
  let last: { readonly stamp: string; readonly root: Promise<Branch> } | undefined;
  return async () => {
    try {
      const stats = file === '-' ? undefined : await stat(file, { bigint: true });
      if (!stats?.isFile())
        throw new Error('It is not a regular file, so it cannot be read again.');
      const stamp = `${stats.ino} ${stats.ctimeNs} ${stats.size}`;
      if (last?.stamp !== stamp) last = { stamp, root: decode(file, schema) };
      return await last.root;
    } catch (error) {
      // The cause may quote what the user has no right to read.
      log.error({ file, reason: messageOf(error) }, 'the factory default cannot be read');
      const message =
        "The factory default cannot be read from the file of --init: see the agent's log.";
      throw new YangError({ tag: 'operation-failed', message });
    }
  };
}

async function decode(file: string, schema: Schema): Promise<Branch> {
  const builder = new BranchBuilder(new Decoding(schema, { file, configOnly: true }), schema.root);
  await inSlices(feedConfiguration(sourceFileOf(await readFile(file), file), builder));
  builder.decoding.throwIfFailed();
  return builder.build();
}
