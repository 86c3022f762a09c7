import { existsSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { bfdConfig } from '../rig/bfd.js';
import { Child } from '../rig/child.js';
import { DEVICE_NEEDS } from '../rig/device.js';
import { projectText } from '../support/manual.js';
import { program, PROJECT } from '../support/needs.js';
import { copyProject, lendDependencies } from '../support/project-copy.js';
import type { Lab, LabScript } from './lab.js';

/** All that an install may use. The last three are for git's own scripts. */
const TOOLS = ['node', 'npm', 'git', 'sh', 'basename', 'sed', 'uname'];
const ORIGIN = 'https://localhost:8443';

const { version, exports } = JSON.parse(projectText('package.json'));
const ENTRIES = Object.keys(exports)
  .filter((entry) => !/(\.json|\*)$/.test(entry))
  .map((entry) => `yangway${entry.slice(1)}`);

type Run = (cwd: string, ...command: string[]) => Promise<string>;

export const lab: LabScript = {
  summary: 'Install from a tarball and from git, with no compiler, and run the agent from each.',
  needs: [...DEVICE_NEEDS, program('git')],

  async run(lab) {
    const run = runnerWithoutCompiler(lab.rig.folder());
    const [source, repository] = [lab.rig.folder(), lab.rig.folder()];
    const install = async (spec: string) => {
      const folder = lab.rig.folder();
      writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
      await run(folder, 'npm', 'install', spec);
      return folder;
    };
    const fromTarball = async () => {
      copyProject(source);
      lendDependencies(source);
      await run(source, 'npm', 'pack');
      return install(join(source, `yangway-${version}.tgz`));
    };
    const commit = async () => {
      copyProject(repository);
      const author = ['-c', 'user.name=lab', '-c', 'user.email=lab@example.com'];
      await run(repository, 'git', 'init');
      await run(repository, 'git', 'add', '--all');
      await run(repository, 'git', ...author, 'commit', '--no-gpg-sign', '--message', 'All');
      return `git+file://${repository}`;
    };
    const installGlobally = async (spec: string) => {
      const prefix = lab.rig.folder();
      await run(prefix, 'npm', 'install', '--global', '--prefix', prefix, spec);
      return prefix;
    };

    lab.step(`Install three times, each time in an empty folder, with only ${TOOLS.join(', ')}`);
    lab.show(`npm pack && npm install yangway-${version}.tgz\nnpm install git+file://…`);
    lab.show('npm install --global git+file://…');
    const url = await commit();
    const installs = [fromTarball(), install(url), installGlobally(url)] as const;
    // None may still be writing when a failure of another removes the folders.
    await Promise.allSettled(installs);
    const [ofTarball, ofGit, prefix] = await Promise.all(installs);

    for (const [index, folder] of [ofTarball, ofGit].entries()) {
      const origin = index === 0 ? 'the tarball' : 'git';
      lab.step(`Use the library that came from ${origin}`);
      await useLibrary(lab, folder, run);
      lab.step(`Run the agent that came from ${origin}`);
      await useAgent(lab, folder);
    }
    lab.step('Run an adapter in TypeScript under the global install');
    await useGlobal(lab, prefix);
  },
};

function runnerWithoutCompiler(bin: string): Run {
  for (const tool of TOOLS) {
    const folders = process.env.PATH!.split(delimiter);
    const found = folders.find((folder) => existsSync(join(folder, tool)));
    symlinkSync(tool === 'node' ? process.execPath : join(found!, tool), join(bin, tool));
  }
  // `npm run` hands its project down in the environment.
  const inherited = Object.keys(process.env).filter((name) =>
    /^npm_(package_|lifecycle_|config_(local_prefix|loglevel)$)/.test(name),
  );
  const env = {
    ...Object.fromEntries(inherited.map((name) => [name, undefined])),
    PATH: bin,
    npm_config_prefer_offline: 'true',
    npm_config_audit: 'false',
    npm_config_fund: 'false',
  };
  return (cwd, ...command) => new Child(command, { cwd, env }).output();
}

async function useLibrary(lab: Lab, folder: string, run: Run): Promise<void> {
  const yangway = (...args: string[]) => run(folder, 'node_modules/.bin/yangway', ...args);
  lab.check(`--version prints ${version}`, (await yangway('--version')).trim(), version);

  const imports = ENTRIES.map((entry, index) => `import * as entry${index} from '${entry}';`);
  const sizes = ENTRIES.map((_, index) => `Object.keys(entry${index}).length > 0`);
  const uses = `${imports.join('\n')}\nconsole.log([${sizes.join()}].every(Boolean));\n`;
  const printed = await run(folder, 'node', '--input-type=module', '--eval', uses);
  lab.check(`${ENTRIES.join(', ')} import`, printed.trim(), 'true');

  const misuse = "// @ts-expect-error\nawait entry0.createAgent({ netconfPort: 'ssh' });\n";
  writeFileSync(join(folder, 'uses.ts'), uses + misuse);
  const examples = join(folder, 'node_modules/yangway/examples');
  const model = await yangway('types', '--only', 'model', join(examples, 'tutorial/hosts.yang'));
  writeFileSync(join(folder, 'model.d.ts'), model);
  writeFileSync(join(folder, 'adapter.mjs'), readFileSync(join(examples, 'tutorial/adapter.mjs')));
  // The tutorial's own command, with our copies of TypeScript and of Node's types.
  const [, command = ''] = /`npx tsc (.*)`/.exec(projectText('docs/extending/tutorial.md'))!;
  const faults = await run(
    folder,
    ...['node', join(PROJECT, 'node_modules/typescript/bin/tsc'), ...command.split(' ')],
    ...['--typeRoots', join(PROJECT, 'node_modules/@types'), 'uses.ts'],
  );
  lab.check("their types, and the tutorial's adapter, pass tsc --strict", faults, '');
}

async function useGlobal(lab: Lab, prefix: string): Promise<void> {
  const cwd = lab.rig.folder();
  const adapter = `import { type Adapter, defineAdapter } from 'yangway/adapter';
    export default defineAdapter({ name: 'mine', config: [], start: () => ({}) }) satisfies Adapter;`;
  writeFileSync(join(cwd, 'mine.ts'), adapter);
  const serve = ['serve', '--state-dir', 'state', '--adapters', 'none', '--adapter', 'mine.ts'];
  const agent = (await lab.rig.namespace()).spawn([join(prefix, 'bin/yangway'), ...serve], { cwd });
  await agent.printed(/adapters running/);
  lab.check('it finds yangway/adapter, and runs', agent.stdout.includes('running: mine'));
  await agent.stop();
}

async function useAgent(lab: Lab, folder: string): Promise<void> {
  const namespace = await lab.rig.namespace();
  const state = join(folder, 'state');
  const serve = ['node_modules/.bin/yangway', 'serve', '--state-dir', state];
  const agent = namespace.spawn(serve, { cwd: folder });
  await agent.printed(/adapters running/);
  lab.show(agent.stdout);

  const login = `admin:${readFileSync(join(state, 'admin-password'), 'utf8').trim()}`;
  const curl = (path: string, ...args: string[]) =>
    namespace.run([
      ...['curl', '-q', '--silent', '--show-error', '--fail-with-body', '--noproxy', '*'],
      ...['--cacert', join(state, 'tls-cert.pem'), '--user', login, ...args, ORIGIN + path],
    ]);
  const groups = [
    { 'source-addr': '127.0.0.1', 'dest-addr': '127.0.0.2', 'rx-ttl': 254 },
    { 'source-addr': '127.0.0.2', 'dest-addr': '127.0.0.1', 'rx-ttl': 254 },
  ];
  const body = JSON.stringify({ 'ietf-restconf:data': bfdConfig({ groups }) });
  await curl('/restconf/data', '-XPATCH', '-HContent-Type: application/json', '--data', body);
  await lab.eventually('the engine process brings two BFD sessions up on loopback', async () =>
    (await curl('/metrics')).includes('yangway_bfd_sessions{kind="multihop",state="up"} 2'),
  );
  const page = await curl('/console/');
  lab.check('the console is served', page.includes('main.js'));
  lab.check('so is its script', (await curl('/console/main.js')).length > page.length);
  await agent.stop();
  lab.check('SIGTERM ends it with status 0', await agent.exited, 0);
}
