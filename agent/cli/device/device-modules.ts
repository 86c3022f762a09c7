import { YUMA } from '../../../client/connect.js';
import { type NetconfSession, RpcError } from '../../../client/index.js';
import { compileSchema } from '../../../yang/compiler/compile-schema.js';
import type { ModulePlace, ModuleSource } from '../../../yang/compiler/sources.js';
import { ModuleFiles } from '../../../yang/files/module-files.js';
import { allModulesOf } from '../../../yang/schema/mounts.js';
import type { Schema } from '../../../yang/schema/schema.js';
import { outlineOf } from '../../../yang/syntax/outline.js';
import { UsageError } from '../exit-status.js';
import { loadModules } from '../load-modules.js';
import { type DeviceModule, fileNameOf, listModules } from './module-list.js';

export interface ModuleOptions {
  /** The user's files, which stand in for the server's modules. */
  readonly module?: readonly string[];
  readonly path?: readonly string[];
  readonly extData?: string;
}

/**
 * A server's modules. Only those that some data needs are downloaded and compiled: a router has
 * hundreds, and not all of them are valid.
 */
export class DeviceModules {
  private listing: Promise<DeviceModule[]> | undefined;
  private readonly texts = new Map<DeviceModule, ModuleSource | undefined>();
  private readonly schemas = new Map<string, Schema>();
  private readonly shipped = new ModuleFiles([]).shipped;
  readonly local: Schema | undefined;

  constructor(
    readonly session: NetconfSession,
    options: ModuleOptions = {},
  ) {
    if (options.extData !== undefined && !options.module)
      throw new UsageError('--ext-data goes with -m');
    this.local = options.module && loadModules(options.module, options);
  }

  list(): Promise<DeviceModule[]> {
    return (this.listing ??= listModules(this.session));
  }

  /** The namespace of each module, by its name. */
  async namespaces(): Promise<Map<string, string>> {
    const modules = this.local ? allModulesOf(this.local) : await this.list();
    return new Map(
      modules.flatMap(({ name, namespace }) => (namespace ? [[name, namespace]] : [])),
    );
  }

  /** Undefined for one that the server lists and will not give. */
  download(module: DeviceModule): Promise<ModuleSource | undefined> {
    // Yuma's netconfd crashes on the second or third request for this one.
    const isYuma = this.session.capabilities.some((uri) => uri.startsWith(YUMA));
    if (isYuma && module.name === 'ietf-netconf') {
      const text = this.shippedCopyOf(module)?.text;
      return Promise.resolve(text === undefined ? undefined : { text, file: fileNameOf(module) });
    }
    return this.session.getSchema(module.name, { revision: module.revision }).then(
      (text) => ({ text, file: fileNameOf(module) }),
      (error: unknown) => {
        if (error instanceof RpcError) return undefined;
        throw error;
      },
    );
  }

  /** A schema of every module that the XML or JSON texts name. */
  async schemaFor(...texts: string[]): Promise<Schema> {
    if (this.local) return this.local;
    const implemented = (await this.list()).filter((module) => module.implemented);
    const isNamed = ({ name, namespace }: DeviceModule) =>
      [`${name}:`, `${namespace}"`, `${namespace}'`].some((mark) =>
        texts.some((text) => text.includes(mark)),
      );
    const deviations = implemented.filter(isNamed).flatMap((module) => module.deviations ?? []);
    const wanted = implemented.filter(
      (module) => isNamed(module) || deviations.includes(module.name),
    );

    const key = wanted.map(fileNameOf).join();
    const schema = this.schemas.get(key) ?? (await this.compile(wanted));
    this.schemas.set(key, schema);
    return schema;
  }

  /** A revision never changes (RFC 7950 11), so one that we ship needs no download. */
  private async sourceOf(module: DeviceModule): Promise<ModuleSource | undefined> {
    if (!this.texts.has(module))
      this.texts.set(module, this.shippedCopyOf(module) ?? (await this.download(module)));
    return this.texts.get(module);
  }

  private shippedCopyOf({ name, revision }: DeviceModule): ModuleSource | undefined {
    const copies = this.shipped.candidatesFor(name);
    return copies.find((copy) => copy.revision === revision)?.read();
  }

  private async compile(wanted: readonly DeviceModule[]): Promise<Schema> {
    const all = await this.list();
    const needed = new Set(wanted);
    for (const module of needed) {
      const source = await this.sourceOf(module);
      if (!source && wanted.includes(module)) {
        throw new UsageError(
          `The server does not give its module ${module.name}: name your copy with -m.`,
        );
      }
      const { imports = [], includes = [] } = source ? outlineOf(source) : {};
      for (const other of all)
        if ([...imports, ...includes].includes(other.name)) needed.add(other);
    }

    const present = [...needed].filter((module) => this.texts.get(module));
    const device: ModulePlace = {
      label: 'the modules of the server',
      names: () => present.map(({ name }) => name),
      candidatesFor: (name) =>
        present
          .filter((module) => module.name === name)
          .map((module) => ({
            revision: module.revision,
            read: () => this.texts.get(module) as ModuleSource,
          })),
    };
    return compileSchema({
      sources: wanted.flatMap((module) => this.texts.get(module) ?? []),
      search: () => [device, this.shipped],
      features: Object.fromEntries(
        present.flatMap(({ name, implemented, features }) =>
          implemented && features ? [[name, features]] : [],
        ),
      ),
    });
  }
}
