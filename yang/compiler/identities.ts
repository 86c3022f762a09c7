// RFC 7950 7.18.
import type { Identity } from '../schema/schema.js';
import type { Problems } from '../syntax/problems.js';
import { all, argumentOf, type Statement } from '../syntax/statement.js';
import type { Definitions } from './definitions.js';
import type { Features } from './features.js';
import type { Linker } from './linker.js';
import { Resolution } from './resolution.js';
import { unitOf } from './units.js';

type LinkedIdentity = Identity & { readonly derived: Identity[] };

export class Identities {
  private readonly resolved: Resolution<Statement, LinkedIdentity>;

  constructor(
    private readonly linker: Linker,
    private readonly definitions: Definitions,
    private readonly features: Features,
    problems: Problems,
  ) {
    this.resolved = new Resolution(problems, {
      noun: 'identity',
      statementOf: (identity) => identity,
      compute: (identity) => this.create(identity),
    });
  }

  /** Fills in each module's `identities`. */
  settle(): void {
    for (const module of this.linker.modules) {
      for (const [name, statement] of this.definitions.topLevel(module, 'identity')) {
        const identity = this.identityOf(statement);
        if (identity) module.identities.set(name, identity);
      }
    }
  }

  /** The identities that the `base` substatements name, without those that do not exist. */
  basesOf(statement: Statement): LinkedIdentity[] {
    return all(statement, 'base').flatMap((base) => {
      const definition = this.definitions.resolve('identity', base);
      return (definition && this.identityOf(definition)) ?? [];
    });
  }

  /** Data names an identity without a revision, so all revisions share the principal one's. */
  private identityOf(statement: Statement): LinkedIdentity | undefined {
    const principal = this.linker.principal(unitOf(statement).module.name);
    const shared =
      principal && this.definitions.topLevel(principal, 'identity').get(statement.argument);
    return this.resolved.of(shared ?? statement);
  }

  private create(statement: Statement): LinkedIdentity {
    const { module } = unitOf(statement);
    const bases = [...new Set(this.basesOf(statement))];
    const identity: LinkedIdentity = {
      name: statement.argument,
      module,
      qualifiedName: `${module.name}:${statement.argument}`,
      description: argumentOf(statement, 'description'),
      enabled: this.features.allow(statement),
      bases,
      derived: [],
    };
    for (const base of bases) base.derived.push(identity);
    return identity;
  }
}
