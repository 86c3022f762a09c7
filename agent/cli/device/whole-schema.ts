import { createHash } from 'node:crypto';
import { dirname, join } from 'node:path';
import { type NetconfSession, RpcError } from '../../../client/index.js';
import { type CompileOptions, compileSchema } from '../../../yang/compiler/compile-schema.js';
import type { ModulePlace, ModuleSource } from '../../../yang/compiler/sources.js';
import { YangError } from '../../../yang/error.js';
import { ModuleFiles } from '../../../yang/files/module-files.js';
import { readExtData } from '../../../yang/mount/ext-data.js';
import type { MountCompiler } from '../../../yang/mount/library.js';
import { mountPointsIn, mountSchemas, SCHEMA_MOUNT } from '../../../yang/mount/mount-schemas.js';
import { lineageOf } from '../../../yang/schema/navigate.js';
import type { Schema } from '../../../yang/schema/schema.js';
import { outlineOf } from '../../../yang/syntax/outline.js';
import { formatDeclaration } from '../../../yang/xml/escape.js';
import { DeviceModules } from './device-modules.js';
import { type DeviceModule, fileNameOf, YANG } from './module-list.js';
import { replyFile } from './reply-file.js';
import { UsageError } from '../exit-status.js';
import { readIfPresent, writeSecretFile } from '../../../datastore/store/secret-file.js';
import { makeStateDirectory } from '../../storage/state-directory.js';

/** By file name. */
type Texts = Partial<Record<string, string>>;

export interface DownloadOptions {
  /** Where modules are kept between sessions. */
  readonly cache?: string;
  /** Tells this server from others: vendors put different texts under one revision. */
  readonly server: string;
  readonly onWarning: (message: string) => void;
}

/** All that the server implements, without the modules that it withholds or that do not compile. */
export async function downloadSchema(
  session: NetconfSession,
  options: DownloadOptions,
): Promise<Schema> {
  const device = new DeviceModules(session);
  const modules = await device.list();
  const identity = JSON.stringify([session.capabilities, modules]);
  const file =
    options.cache &&
    join(
      options.cache,
      `${createHash('sha256').update(options.server).digest('hex').slice(0, 32)}.json`,
    );
  const kept = file ? readCache(file, identity) : {};
  const texts: Texts = {};
  // Only a revision, or the library's id of its content, promises that a text has not changed.
  const isStable = ({ revision }: DeviceModule) =>
    revision !== undefined || session.supports(':yang-library:1.1');
  await Promise.all(
    modules.map(async (module) => {
      const name = fileNameOf(module);
      texts[name] =
        (isStable(module) ? kept[name] : undefined) ?? (await device.download(module))?.text;
    }),
  );
  if (!Object.values(texts).some(Boolean)) {
    throw new UsageError('The server gives no modules by get-schema: name your copies with -m.');
  }
  if (file && Object.entries(texts).some(([name, text]) => text !== kept[name]))
    writeCache(file, identity, texts);
  const { schema, search, compile } = compileWhatFits(modules, texts, options.onWarning);
  try {
    const mounts = await describeMounts(session, schema);
    return mounts ? mountSchemas(schema, mounts, { search, compile }) : schema;
  } catch (error) {
    if (!(error instanceof YangError || error instanceof RpcError)) throw error;
    options.onWarning(`What the server mounts is left out: ${error.message}`);
    // The attempt may have changed the first.
    return compileWhatFits(modules, texts, () => undefined).schema;
  }
}

/** RFC 8528 3.3: the mount points that are in use, and the YANG library in each instance. */
async function describeMounts(session: NetconfSession, schema: Schema) {
  if (!schema.moduleNamed(SCHEMA_MOUNT)?.implemented) return undefined;
  const element = (name: string, namespace: string, content = '') =>
    `<${name}${formatDeclaration('', namespace)}>${content}</${name}>`;
  const table = await session.get({
    filter: { subtree: element('schema-mounts', `${YANG}:${SCHEMA_MOUNT}`) },
  });
  if (!table.includes('mount-point')) return undefined;
  const library = ['yang-library', 'modules-state']
    .map((name) => element(name, `${YANG}:ietf-yang-library`))
    .join('');
  const inInstances = mountPointsIn(schema.root).map((point) =>
    lineageOf(point)
      .filter((node) => 'slot' in node)
      .reduceRight((inner, { name, module }) => element(name, module.namespace, inner), library),
  );
  // The library at the top stands in where no instance exists yet.
  const libraries = await session.get({ filter: { subtree: library + inInstances.join('') } });
  return readExtData(replyFile(table + libraries));
}

/** A cache that cannot be used only costs time. */
function readCache(file: string, identity: string): Texts {
  try {
    const kept = JSON.parse(readIfPresent(file) ?? '{}') as { identity?: string; texts: Texts };
    return kept.identity === identity ? kept.texts : {};
  } catch {
    return {};
  }
}

function writeCache(file: string, identity: string, texts: Texts): void {
  try {
    makeStateDirectory(dirname(file));
    writeSecretFile(file, JSON.stringify({ identity, texts }));
  } catch {
    // As above.
  }
}

export function compileWhatFits(
  all: readonly DeviceModule[],
  texts: Texts,
  onWarning: (message: string) => void,
): MountCompiler & { schema: Schema } {
  const { shipped } = new ModuleFiles([]);
  const sourceOf = (module: DeviceModule): ModuleSource | undefined => {
    const [file, text] = [fileNameOf(module), texts[fileNameOf(module)]];
    if (text !== undefined) return { text, file };
    const ours = shipped
      .candidatesFor(module.name)
      .find(({ revision }) => revision === module.revision);
    return ours && { text: ours.read().text, file };
  };
  const sources = new Map(
    all.flatMap((module) => {
      const source = sourceOf(module);
      if (!source && module.implemented)
        onWarning(`The server does not give its module ${module.name}.`);
      return source ? [[module, source] as const] : [];
    }),
  );
  const place: ModulePlace = {
    label: 'the modules of the server',
    names: () => Array.from(sources.keys(), ({ name }) => name),
    candidatesFor: (name) =>
      [...sources].flatMap(([module, source]) =>
        module.name === name ? [{ revision: module.revision, read: () => source }] : [],
      ),
  };
  const search = () => [place, shipped];
  const anchoredPatterns = all.some(({ name }) => name.startsWith('openconfig-'));
  const compile = (options: CompileOptions) => compileSchema({ ...options, anchoredPatterns });
  for (let knowsFeatures = true; ;) {
    const implemented = [...sources].filter(([module]) => module.implemented);
    try {
      const schema = compile({
        sources: implemented.map(([, source]) => source),
        search,
        features: Object.fromEntries(
          implemented.flatMap(([{ name, features }]) =>
            features && knowsFeatures ? [[name, features]] : [],
          ),
        ),
      });
      return { schema, search, compile };
    } catch (error) {
      if (!(error instanceof YangError)) throw error;
      if (leaveOutFaulty(sources, error, onWarning)) continue;
      if (!knowsFeatures) throw error;
      onWarning(
        `The server's features do not fit its modules, so all are taken to be on. ${error.message}`,
      );
      knowsFeatures = false;
    }
  }
}

/** With all that import or include them. False if the faults are in no module. */
function leaveOutFaulty(
  sources: Map<DeviceModule, ModuleSource>,
  { diagnostics }: YangError,
  onWarning: (message: string) => void,
): boolean {
  const outlines = [...sources].map(([module, source]) => ({ module, ...outlineOf(source) }));
  const { size } = sources;
  for (const [module, { file }] of sources) {
    const fault = diagnostics.find(({ position }) => position?.file === file);
    if (!fault) continue;
    const gone = new Set([module]);
    for (const each of gone) {
      sources.delete(each);
      for (const { module: other, imports, includes } of outlines) {
        if (sources.has(other) && [...imports, ...includes].includes(each.name)) gone.add(other);
      }
    }
    const others = gone.size > 1 ? `, with ${gone.size - 1} that need it` : '';
    onWarning(`${file} is left out${others}. Line ${fault.position?.line}: ${fault.message}`);
  }
  return sources.size < size;
}
