import { readFile } from 'node:fs/promises';
import { type Request, Router } from 'express';
import { contentIdOf } from '../../datastore/read/yang-library.js';
import type { Session } from '../../datastore/session.js';
import { packagePath } from '../../yang/files/package-root.js';
import { lineageOf } from '../../yang/schema/navigate.js';
import type { Schema } from '../../yang/schema/schema.js';
import type { Authenticator } from '../restconf/authenticator.js';
import { refuseCrossSite } from '../restconf/cross-site.js';
import { HttpError } from '../restconf/errors.js';
import { type Reply, send } from '../restconf/reply.js';
import { GET_SCHEMA } from '../restconf/resources/schema.js';
import type { DatastoreServices } from '../serving/services.js';
import { asset } from './asset.js';
import type { Login, ModuleSet } from './start-up.js';

const CONSOLE_ROOT = '/console/';

const FILES = {
  'index.html': 'text/html',
  'main.js': 'text/javascript',
  'main.css': 'text/css',
  'icon.svg': 'image/svg+xml',
};

/** The console's files, which hold no data and need no login, and what it needs to start. */
export function consoleRoutes(services: DatastoreServices, authenticator: Authenticator): Router {
  const { schema, access, datastores } = services;
  const router = Router({ caseSensitive: true, strict: true });
  const get = (path: string | string[], reply: (request: Request) => Reply | Promise<Reply>) =>
    router.get(path, async (request, response) => send(response, await reply(request)));

  get(['/', '/console'], () => ({ status: 302, headers: { Location: CONSOLE_ROOT } }));
  for (const [name, type] of Object.entries(FILES)) {
    const file = asset(type, () => readFile(packagePath('dist', 'console', name)));
    get(CONSOLE_ROOT + (name === 'index.html' ? '' : name), file);
  }

  get(`${CONSOLE_ROOT}login`, async (request) => {
    const { user } = await sessionOf(request, authenticator);
    const login: Login = { user, contentId: contentIdOf(schema) };
    const headers = { 'Cache-Control': 'no-store' };
    return { status: 200, type: 'application/json', headers, body: [JSON.stringify(login)] };
  });

  const modules = asset('application/json', () => Buffer.from(JSON.stringify(moduleSet(schema))));
  get(`${CONSOLE_ROOT}modules`, async (request) => {
    const session = await sessionOf(request, authenticator);
    const rights = access.rightsOf(session, datastores.snapshot('running'));
    rights.checkRpc(GET_SCHEMA);
    return modules(request);
  });
  return router;
}

/** Refuses with a 403, since the challenge of a 401 would open the browser's own dialog. */
async function sessionOf(request: Request, authenticator: Authenticator): Promise<Session> {
  refuseCrossSite(request);
  try {
    return await authenticator.sessionFor(request);
  } catch (error) {
    if (!(error instanceof HttpError) || error.status !== 401) throw error;
    throw new HttpError(403, 'access-denied', error.message);
  }
}

function moduleSet({ modules, anchoredPatterns = false, relaxations, mounts }: Schema): ModuleSet {
  return {
    anchoredPatterns,
    lenient: relaxations && true,
    modules: modules.map(({ name, text, implemented, features, imports, submodules }) => ({
      name,
      text,
      implemented,
      features: [...features].filter(([, isOn]) => isOn).map(([feature]) => feature),
      imports: imports.map((imported) => modules.indexOf(imported)),
      submodules,
    })),
    mounts: mounts?.map(({ point, label, config, schema }) => {
      const own = lineageOf(point).filter(
        (it) => 'slot' in it && it.module.mount === point.module.mount,
      );
      const path = own.map(({ module, name }) => `/${module.name}:${name}`).join('');
      return { point: path, label, config, mounted: moduleSet(schema) };
    }),
  };
}
