// Bundling keeps start-up short: a command loads a few chunks and not hundreds of modules.
import { build } from 'esbuild';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';

rmSync('dist', { recursive: true, force: true });
await build({
  entryPoints: [
    'yang/index.ts',
    'yang/node.ts',
    'adapters/index.ts',
    'client/index.ts',
    'agent/index.ts',
    'agent/cli/main.ts',
    'agent/cli/agent/adapter-hooks.ts',
    'agent/language-server/checker-main.ts',
    'datastore/etcd/lease-keeper-main.ts',
    'datastore/store/locks-main.ts',
    'datastore/store/verify-main.ts',
    'adapters/engine-main.ts',
    'adapters/worker-main.ts',
  ],
  outdir: 'dist',
  outbase: '.',
  chunkNames: 'chunks/[name]-[hash]',
  bundle: true,
  splitting: true,
  packages: 'external',
  external: ['#yaml'],
  format: 'esm',
  platform: 'node',
  target: 'node20',
  sourcemap: true,
  logLevel: 'error',
});

// As JavaScript, the shipped modules need no loader in a bundler.
const texts = readdirSync('yang/modules').map((file) => [
  file.split('@')[0],
  { file, text: readFileSync(`yang/modules/${file}`, 'utf8') },
]);
writeFileSync(
  'dist/yang/shipped-texts.js',
  `export const shippedModules = ${JSON.stringify(Object.fromEntries(texts))};\n`,
);

// The console carries its libraries with it, and so their licences.
const licences = ['preact'].map(
  (name) => `/*! ${name}\n${readFileSync(`node_modules/${name}/LICENSE`, 'utf8')}*/`,
);
await build({
  entryPoints: ['main.tsx', 'styles/main.css', 'index.html', 'icon.svg'].map(
    (file) => `agent/console/app/${file}`,
  ),
  outdir: 'dist/console',
  entryNames: '[name]',
  loader: { '.html': 'copy', '.svg': 'copy' },
  bundle: true,
  minify: true,
  footer: { js: licences.join('\n') },
  format: 'esm',
  target: 'es2023',
  logLevel: 'error',
});
