// @ts-check
import { mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { defineHandlers } from 'yangway/adapter';

const HOST = '/hosts:hosts/host';
const FOLDER = 'hosts.d';

/** @type {import('yangway/adapter').Adapter<import('./model.js').Model>} */
export default {
  name: 'hosts',
  config: [HOST],
  start: (context) =>
    defineHandlers({
      check(changes) {
        for (const change of changes.of(HOST)) {
          if (change.after?.name === 'localhost') throw change.refusal('That name is reserved.');
        }
      },
      apply(changes) {
        if (changes.initial) rmSync(FOLDER, { recursive: true, force: true });
        mkdirSync(FOLDER, { recursive: true });
        for (const { kind, before, after } of changes.of(HOST)) {
          if (kind === 'removed') rmSync(`${FOLDER}/${before.name}`, { force: true });
          else writeFileSync(`${FOLDER}/${after.name}`, `${after.address} ${after.name}\n`);
          if (kind === 'created') context.notify('/hosts:host-added', { name: after.name });
        }
      },
      state: {
        [HOST]: () =>
          readdirSync(FOLDER).map((name) => ({
            name,
            written: statSync(`${FOLDER}/${name}`).mtime.toISOString(),
          })),
      },
      operations: {
        '/hosts:resolve': ({ name }) => ({
          address: context.configuration.get(HOST, name)?.address,
        }),
      },
    }),
};
