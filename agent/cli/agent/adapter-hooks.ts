// Node's module hooks for the files of `--adapter`. They run on a thread of their own.
import { readFile } from 'node:fs/promises';
import type { LoadHook, ResolveHook } from 'node:module';
import { fileURLToPath } from 'node:url';

const TYPESCRIPT = /^file:[^?#]*\.([cm]?)ts(?:[?#]|$)/;

/** What may be meant by an import that Node cannot find, and whom to import it as. */
function alternativesTo(specifier: string, parentURL = '') {
  // Under a global install there is no yangway near the adapter, so it gets the one that runs it.
  if (/^yangway(\/|$)/.test(specifier)) return [{ specifier, parentURL: import.meta.url }];
  if (!specifier.startsWith('.') || !TYPESCRIPT.test(parentURL)) return [];
  const names = [
    specifier.replace(/\.([cm]?)js$/, '.$1ts'),
    `${specifier}.ts`,
    `${specifier}/index.ts`,
  ];
  return names.map((name) => ({ specifier: name, parentURL }));
}

export const resolve: ResolveHook = async (specifier, context, next) => {
  const given = { ...context };
  try {
    return await next(specifier, context);
  } catch (error) {
    for (const { specifier: name, parentURL } of alternativesTo(specifier, given.parentURL)) {
      try {
        return await next(name, { ...given, parentURL });
      } catch {
        // The first error names what was written.
      }
    }
    throw error;
  }
};

let transforming = 0;

export const load: LoadHook = async (url, context, next) => {
  const [, variety] = TYPESCRIPT.exec(url) ?? [];
  if (variety === undefined) return next(url, context);
  const { transform, stop } = await import('esbuild');
  const file = fileURLToPath(url);
  transforming++;
  try {
    const { code } = await transform(await readFile(file), {
      loader: 'ts',
      format: variety === 'c' ? 'cjs' : 'esm',
      target: `node${process.versions.node}`,
      sourcefile: url,
      sourcemap: 'inline',
    });
    return { format: variety === 'c' ? 'commonjs' : 'module', source: code, shortCircuit: true };
  } catch (error) {
    const [first] = (error as { errors?: { text: string }[] }).errors ?? [];
    throw first ? new SyntaxError(first.text) : error;
  } finally {
    // esbuild is a process, which would otherwise stay for as long as the agent.
    if (--transforming === 0) await stop();
  }
};
