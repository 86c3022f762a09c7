import { createRequire } from 'node:module';
import type Koffi from 'koffi';

/** Defers `make` to the first use, and keeps what it made. */
export function lazy<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}

/** Loaded on first use: a pure datastore, and every other platform, runs without the addon. */
export const koffi = lazy(() => createRequire(import.meta.url)('koffi') as typeof Koffi);

/** Binds C functions by their prototypes. `Functions` is our word for what those prototypes say. */
export function bindLibrary<Functions>(
  file: string | null,
  prototypes: Record<keyof Functions, string>,
): Functions {
  const library = koffi().load(file);
  const bound = Object.entries<string>(prototypes).map(([name, text]) => [
    name,
    library.func(text),
  ]);
  return Object.fromEntries(bound) as Functions;
}
