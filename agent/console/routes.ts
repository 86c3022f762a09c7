import { readFile } from 'node:fs/promises';
import { type Request, Router } from 'express';
import { packagePath } from '../../yang/files/package-root.js';
import { lineageOf } from '../../yang/schema/navigate.js';
import type { Schema } from '../../yang/schema/schema.js';
import type { Authenticator } from '../restconf/authenticator.js';
import { refuseCrossSite } from '../restconf/cross-site.js';
import { HttpError } from '../restconf/errors.js';
import { type Reply, send } from '../restconf/reply.js';
import { GET_SCHEMA } from '../restconf/resources/schema.js';
import { Admission } from '../serving/admission.js';
import type { AgentServices } from '../serving/services.js';
import { asset } from './asset.js';
import { loginOf } from './login.js';
import type { ModuleSet } from './start-up.js';

const CONSOLE_ROOT = '/console/';

const FILES = {
  'index.html': 'text/html',
  'main.js': 'text/javascript',
  'main.css': 'text/css',
  'icon.svg': 'image/svg+xml',
};

const json = (value: unknown): Reply => ({
  status: 200,
  type: 'application/json',
  headers: { 'Cache-Control': 'no-store' },
  body: [JSON.stringify(value)],
});

/** The console's files, which hold no data and need no login, and what it needs beside RESTCONF. */
export function consoleRoutes(services: AgentServices, authenticator: Authenticator): Router {
  const { schema, access, datastores } = services;
  const router = Router({ caseSensitive: true, strict: true });
  const get = (path: string | string[], reply: (request: Request) => Reply | Promise<Reply>) =>
    router.get(path, async (request, response) => send(response, await reply(request)));

  get(['/', '/console'], () => ({ status: 302, headers: { Location: CONSOLE_ROOT } }));
  for (const [name, type] of Object.entries(FILES)) {
    const file = asset(type, () => readFile(packagePath('dist', 'console', name)));
    get(CONSOLE_ROOT + (name === 'index.html' ? '' : name), file);
  }

  const sessionOf = (request: Request) =>
    loggedIn(request, () => authenticator.sessionFor(request));
  get(`${CONSOLE_ROOT}login`, async (request) => json(loginOf(services, await sessionOf(request))));

  router
    .route(`${CONSOLE_ROOT}token`)
    .post(async (request, response) => {
      const token = await loggedIn(request, () => authenticator.issueToken(request));
      await send(response, json({ token }));
    })
    .delete(async (request, response) => {
      refuseCrossSite(request);
      authenticator.revokeToken(request);
      await send(response, { status: 204 });
    });

  for (const [name, work] of [
    ['health', 'health'],
    ['table', 'tablePage'],
  ] as const) {
    router.get(CONSOLE_ROOT + name, async (request, response) => {
      const session = await sessionOf(request);
      const views = await import('./view-tables.js');
      const admission = new Admission(services, session);
      try {
        admission.begin();
        const exchange = { services, session, admission, request, response };
        await send(response, json(await views[work](exchange)));
      } finally {
        admission.release();
      }
    });
  }

  const modules = asset('application/json', () => Buffer.from(JSON.stringify(moduleSet(schema))));
  get(`${CONSOLE_ROOT}modules`, async (request) => {
    const session = await sessionOf(request);
    const rights = access.rightsOf(session, datastores.snapshot('running'));
    rights.checkRpc(GET_SCHEMA);
    return modules(request);
  });
  return router;
}

/** Refuses with a 403, since the challenge of a 401 would open the browser's own dialog. */
async function loggedIn<T>(request: Request, logIn: () => Promise<T>): Promise<T> {
  refuseCrossSite(request);
  try {
    return await logIn();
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
