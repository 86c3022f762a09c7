import { existsSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type NetconfSession, RpcError } from '../../../client/index.js';
import type { Schema } from '../../../yang/schema/schema.js';
import { formatDeclaration } from '../../../yang/xml/escape.js';
import { cloneFilesIn } from '../../simulator/clone-files.js';
import { loadDeviceModel } from '../../simulator/device-model.js';
import { fitData } from '../../simulator/fit-data.js';
import { formatLibrary } from '../../simulator/format-library.js';
import { warn, warnOfRelaxations } from '../load-modules.js';
import { type LoginOptions, withSession } from './login.js';
import { withProgress } from './progress.js';
import { replyFile } from './reply-file.js';
import { refuseUnlessEmpty, saveModules } from './save-modules.js';
import { saveMounts } from './save-mounts.js';

/** Configuration holds keys and passwords. */
const PRIVATE = { mode: 0o600 };
const FAULTS_SHOWN = 10;

export async function clone(folder: string, options: LoginOptions): Promise<void> {
  refuseUnlessEmpty(folder);
  const wasThere = existsSync(folder);
  await withSession(options, async (session) => {
    try {
      await save(session, folder);
    } catch (error) {
      // Half a clone would start as if it were whole.
      const made = wasThere ? readdirSync(folder).map((name) => join(folder, name)) : [folder];
      for (const path of made) rmSync(path, { recursive: true, force: true });
      throw error;
    }
  });
}

async function save(session: NetconfSession, folder: string): Promise<void> {
  const files = cloneFilesIn(folder);
  const modules = await saveModules(session, folder);
  writeFileSync(files.library, formatLibrary(modules));
  const config = await withProgress('Reading the configuration', session.getConfig());
  const load = (extData?: string) =>
    loadDeviceModel({ yang: [folder, files.library], lenient: true, extData }).schema;
  const parent = load();
  warnOfRelaxations(parent);
  const state = await withProgress('Reading the state', stateOf(session, parent));
  const schema = saveMounts(state, files.mounts, () => load(files.mounts)) ?? parent;
  for (const [type, data] of [
    ['state', state],
    ['config', config],
  ] as const) {
    const { text, faults } = fitData(schema, data, type);
    writeFileSync(files[type], text, PRIVATE);
    if (faults.length === 0) continue;
    const original = `${files[type]}.original`;
    writeFileSync(original, replyFile(data).text, PRIVATE);
    for (const fault of faults.slice(0, FAULTS_SHOWN)) warn(fault);
    warn(
      `${files[type]} lacks ${faults.length} of the server's nodes, which do not fit its modules. ${original} has them.`,
    );
  }
  console.log(
    `Saved ${modules.length} modules, the configuration and the state. To stand in for the server:`,
  );
  console.log(`  yangway simulate ${folder}`);
}

/** Large routers refuse to give all their state at once. */
async function stateOf(session: NetconfSession, schema: Schema): Promise<string> {
  const all = await session.get().catch(unlessRefusal);
  if (typeof all === 'string') return all;
  const parts: string[] = [];
  for (const { name, module } of schema.root.dataChildren) {
    if (module.name.startsWith('yangway-')) continue;
    const subtree = `<${name}${formatDeclaration('', module.namespace)}/>`;
    const part = await session.get({ filter: { subtree } }).catch(unlessRefusal);
    if (typeof part === 'string') parts.push(part);
    else warn(`The server does not give the state of /${module.name}:${name}: ${part.message}`);
  }
  return parts.join('');
}

function unlessRefusal(error: unknown): RpcError {
  if (error instanceof RpcError) return error;
  throw error;
}
