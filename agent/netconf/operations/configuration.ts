// RFC 6241 7.2 to 7.6, 8.3, 8.4 and 8.6, RFC 8526 3.1.2 and 3.2. The rules are in `Datastores`.
import { commitOptionsOf } from '../../../datastore/commit/confirmed-commit.js';
import type { WritableDatastore } from '../../../datastore/names.js';
import type { DefaultOperation } from '../../../yang/codec/edit-builder.js';
import type { Branch } from '../../../yang/data/tree.js';
import { YangError } from '../../../yang/error.js';
import {
  type Call,
  CONFIGURATION,
  datastoreIn,
  type Handlers,
  parameter,
  WRITABLE,
} from './call.js';

const urls = () => import('./url.js');

function urlIn(input: Branch, side: 'source' | 'target'): string | undefined {
  const parent = parameter<Branch>(input, side);
  return parent && parameter<string>(parent, 'url');
}

const targetOf = (input: Branch) => datastoreIn(parameter<Branch>(input, 'target'), WRITABLE);

/** The inline configuration, or else the datastore. Intended is always the same as running. */
function sourceOf({ input, payload }: Call): Branch | WritableDatastore {
  const source =
    payload.configuration() ?? datastoreIn(parameter<Branch>(input, 'source'), CONFIGURATION);
  return source === 'intended' ? 'running' : source;
}

async function edit(call: Call, target: WritableDatastore): Promise<void> {
  const { services, session, input, payload } = call;
  const edits = payload.edits(parameter<DefaultOperation>(input, 'default-operation'));
  const testOnly = parameter(input, 'test-option') === 'test-only';
  await services.datastores.edit(session.identity, target, edits, { testOnly });
}

export const CONFIGURING = {
  async 'edit-config'(call) {
    if (parameter(call.input, 'error-option') === 'continue-on-error') {
      throw new YangError({
        tag: 'operation-not-supported',
        layer: 'protocol',
        message: 'continue-on-error is not offered: an edit is applied whole or not at all.',
        info: { badElement: 'error-option' },
      });
    }
    const url = parameter<string>(call.input, 'url');
    if (url !== undefined) await (await urls()).loadUrl(call, url);
    return edit(call, targetOf(call.input));
  },

  'edit-data': (call) => edit(call, datastoreIn(call.input, WRITABLE)),

  async 'copy-config'(call) {
    const { services, session, input } = call;
    const [from, to] = [urlIn(input, 'source'), urlIn(input, 'target')];
    if (from !== undefined) await (await urls()).loadUrl(call, from, to);
    if (to !== undefined) await (await urls()).saveUrl(call, to, sourceOf(call));
    else await services.datastores.copy(session.identity, sourceOf(call), targetOf(input));
  },

  async 'delete-config'(call) {
    const url = urlIn(call.input, 'target');
    if (url !== undefined) await (await urls()).deleteUrl(call, url);
    else await call.services.datastores.deleteStartup(call.session.identity);
  },

  async validate(call) {
    const url = urlIn(call.input, 'source');
    if (url !== undefined) await (await urls()).loadUrl(call, url);
    await call.services.datastores.validate(call.session.identity, sourceOf(call));
  },

  lock: ({ services, session, input }) =>
    services.datastores.lock(session.identity, targetOf(input)),

  unlock: ({ services, session, input }) =>
    services.datastores.unlock(session.identity, targetOf(input)),

  async commit({ services, session, input }) {
    await services.datastores.commit(session.identity, commitOptionsOf(input));
  },

  'cancel-commit': ({ services, session, input }) =>
    services.datastores.cancelCommit(session.identity, parameter<string>(input, 'persist-id')),

  'discard-changes': ({ services, session }) =>
    services.datastores.discardChanges(session.identity),
} satisfies Handlers;
