// `npm run bench -- NAME [OPTIONS]` runs bench/NAME/main.ts; without a name, the NETCONF benchmark.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';

const entryOf = (name: string) => join(import.meta.dirname, name, 'main.ts');
const names = readdirSync(import.meta.dirname).filter((name) => existsSync(entryOf(name)));
const named = process.argv[2]?.startsWith('-') === false;
const [name = 'netconf'] = named ? process.argv.splice(2, 1) : [];

if (names.includes(name)) {
  await import(entryOf(name));
} else {
  console.error(`There is no benchmark "${name}". Choose one of: ${names.join(', ')}.`);
  process.exitCode = 2;
}
