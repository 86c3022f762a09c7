import { register } from 'node:module';
import { pathToFileURL } from 'node:url';
import { formatPlace, placeOfFault } from '../../../adapters/runtime/host/fault-place.js';
import type { BuildFailure } from 'esbuild';
import { packagePath } from '../../../yang/files/package-root.js';

/** From now on, `import` takes TypeScript, and finds `yangway` from anywhere. */
export function prepareToImport(files: readonly string[]): void {
  register(pathToFileURL(packagePath('dist/agent/cli/agent/adapter-hooks.js')));
  if (files.some((file) => /\.[cm]?ts$/.test(file))) process.setSourceMapsEnabled(true);
}

/** Where an adapter, or a file that it imports, made its import fail. */
export async function placeOfImportFault(
  file: string,
  error: unknown,
): Promise<string | undefined> {
  const place = placeOfFault(error);
  if (place !== undefined || !(error instanceof SyntaxError)) return place;
  // Node does not say where the syntax of an ES module is wrong.
  const { build } = await import('esbuild');
  const options = {
    bundle: true,
    write: false,
    packages: 'external',
    platform: 'node',
    format: 'esm',
    logLevel: 'silent',
  } as const;
  const location = await build({ entryPoints: [file], ...options }).then(
    () => undefined,
    ({ errors }: Partial<BuildFailure>) => errors?.[0]?.location,
  );
  return location
    ? formatPlace(location.file, `${location.line}:${location.column + 1}`)
    : undefined;
}
