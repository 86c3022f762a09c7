// The RPCs on datastores that are the same under every protocol.
import type { ResolutionMode } from './commit/rebase.js';
import type { CompareServices } from './compare/compare.js';
import type { MemoryBudget } from './memory/budget.js';
import type { Operations } from './operations.js';
import { valueIn } from './tree/named-child.js';

interface Services extends CompareServices {
  readonly operations: Operations;
  readonly memory: MemoryBudget;
}

export function registerDatastoreOperations(services: Services): void {
  const { schema, datastores, operations, memory } = services;
  for (const rpc of schema.root.operations) {
    const name = `${rpc.module.name}:${rpc.name}`;
    if (name === 'ietf-netconf-private-candidate:update') {
      operations.register(rpc, async ({ session, input }) => {
        const mode = valueIn<ResolutionMode>(input, 'resolution-mode');
        await datastores.update(datastores.namingPrivateCandidate(session), mode);
        return undefined;
      });
    } else if (name === 'ietf-factory-default:factory-reset') {
      operations.register(
        rpc,
        async ({ session }) => void (await datastores.factoryReset(session)),
      );
    } else if (name === 'ietf-nmda-compare:compare') {
      operations.register(rpc, async ({ session, input }) => {
        const { compare } = await import('./compare/compare.js');
        return memory.within(session.user, (meter) =>
          compare(services, { session, input, output: rpc.output, meter }),
        );
      });
    }
  }
}
