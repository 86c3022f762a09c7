// Whatever is advertised works: each node that an adapter's modules offer is either switched off,
// by a feature or a deviation, or named in the code of an adapter.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { BUILT_IN_ADAPTERS } from '../../adapters/built-in.js';
import { loadAgentSchema } from '../../agent/lifecycle/agent-schema.js';
import { DEVICE_MODULES } from '../../yang/files/shipped-modules.js';
import { memberName } from '../../yang/json/objects.js';
import type { BranchSchema, DataSchema } from '../../yang/schema/schema.js';
import { PROJECT } from '../support/needs.js';

/** Every identifier and string in an adapter's own code. Comments and generated types do not count. */
function wordsOf(adapter: string): Set<string> {
  const words = new Set<string>();
  const visit = (node: ts.Node): void => {
    if (ts.isIdentifier(node) || ts.isLiteralExpression(node) || ts.isTemplateLiteralToken(node)) {
      for (const word of node.text.split('/')) words.add(word);
    }
    node.forEachChild(visit);
  };
  const read = (file: string) =>
    visit(ts.createSourceFile(file, readFileSync(file, 'utf8'), ts.ScriptTarget.Latest));
  const folder = join(PROJECT, 'adapters', adapter.replace('bng-', 'bng/'));
  for (const file of readdirSync(folder, { recursive: true, encoding: 'utf8' })) {
    if (file.endsWith('.ts') && !file.endsWith('.generated.ts')) read(join(folder, file));
  }
  if (words.has('AddressPlan')) read(join(PROJECT, 'adapters/bng/address-plan.ts'));
  // The user plane meters for the sessions that sign on.
  if (adapter === 'bng-sign-on') read(join(PROJECT, 'adapters/bng/user-plane/sessions/layout.ts'));
  // BFD reads the timers and the authentication of its clients for them.
  if (words.has('timersOf')) read(join(PROJECT, 'adapters/bfd/timers.ts'));
  if (words.has('authenticationOf')) {
    read(join(PROJECT, 'adapters/bfd/authentication/configured.ts'));
  }
  return words;
}

const adapters = await Promise.all(
  Object.entries(BUILT_IN_ADAPTERS).map(async ([name, load]) => ({
    ...(await load()),
    words: wordsOf(name),
  })),
);

/** RFC 8177: each only says that a key's lifetime has no such bound, as leaving it out does. */
const WITHOUT_EFFECT = /^\/ietf-key-chain:.*\/(always|no-end-time)$/;

function* unhandledBelow(parent: BranchSchema, above: string): Generator<string> {
  for (const node of [...parent.dataChildren, ...parent.operations, ...parent.notifications]) {
    if (!(node.module.name in DEVICE_MODULES)) continue;
    const name = memberName(node as DataSchema);
    const path = `${above}/${name}`;
    if (node.kind === 'container' || node.kind === 'list') {
      yield* unhandledBelow(node, path);
      continue;
    }
    // Keys arrive by position, and a description is only there to be read back.
    if (node.kind === 'leaf' && node.config && (node.isKey || node.name === 'description'))
      continue;
    const owners = adapters.filter(
      ({ config }) => !node.config || config.some((own) => path.startsWith(`${own}/`)),
    );
    // A path may be put together from its module and its name.
    const parts = name.split(/(?<=:)/);
    const isNamed = (words: Set<string>) =>
      words.has(name) || parts.every((each) => words.has(each));
    if (!owners.some(({ words }) => isNamed(words)) && !WITHOUT_EFFECT.test(path)) yield path;
  }
}

it('has a handler for every node that is advertised', () => {
  expect([...unhandledBelow(loadAgentSchema({}).root, '')]).toEqual([]);
});
