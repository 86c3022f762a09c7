// RFC 7950 11: whether one set of modules is a proper update of another.
import type { ModuleSource } from '../compiler/sources.js';
import { type Diagnostic, YangError } from '../error.js';
import type { Module, Schema } from '../schema/schema.js';
import type { SourcePosition } from '../syntax/position.js';
import { argumentOf, type Statement } from '../syntax/statement.js';
import { type Break, breaksBetween } from './compare.js';
import { type Finding, formal, narrows } from './compare-types.js';
import { type Item, outlineOf } from './outline.js';
import { exportsOf, meaningOf, probeOf, revisionFault, rootsOf } from './statements.js';

/** The older modules, or the newer. */
export interface Release {
  readonly schema: Schema;
  /** `schema` has them all on. */
  readonly withoutFeatures: () => Schema;
  readonly fileOf: (text: string) => string | undefined;
  /** Compiles one of its modules again, with modules that use it. */
  readonly withProbes: (module: string, probes: readonly ModuleSource[]) => Schema;
}

interface Fault extends Finding {
  readonly subject: string;
  readonly position?: SourcePosition;
  readonly victims: readonly string[];
}

/** A typedef or a grouping whose text has changed. */
interface Revised {
  readonly module: Module;
  readonly statement: Statement;
}

const IMPORTERS = ['importing modules'];

/** A warning is for what the rules may allow. `appTag` names what it breaks. */
export function checkUpdate(
  before: Release,
  after: Release,
): Record<'errors' | 'warnings', Diagnostic[]> {
  const revised: Revised[] = [];
  const withAllFeatures = schemaFaults(before.schema, after.schema);
  const faults = [
    ...withAllFeatures,
    ...schemaFaults(before.withoutFeatures(), after.withoutFeatures())
      .filter(
        ({ subject }) =>
          !withAllFeatures.some((known) => `${subject}/`.startsWith(`${known.subject}/`)),
      )
      .map((fault) => ({ ...fault, what: `without features, ${fault.what}` })),
    ...before.schema.modules.flatMap((module) => [
      ...statementFaults(module, before, after, revised),
    ]),
  ];
  // A node of a grouping has the same fault wherever that is used.
  const distinct = new Map<string, Fault>();
  for (const fault of [...faults, ...definitionFaults(revised, before, after)]) {
    const key = JSON.stringify([fault.position ?? fault.subject, fault.what]);
    const known = distinct.get(key);
    if (!known || known.victims.length < fault.victims.length) distinct.set(key, fault);
  }
  const all = [...distinct.values()];
  return {
    errors: all.filter(({ isDoubtful }) => !isDoubtful).map(diagnosticOf),
    warnings: all.filter(({ isDoubtful }) => isDoubtful).map(diagnosticOf),
  };
}

function diagnosticOf({ subject, what, position, victims, isDoubtful }: Fault): Diagnostic {
  const verdict =
    victims.length === 0
      ? 'RFC 7950 11 forbids this, though it breaks nothing'
      : `This ${isDoubtful ? 'may break' : 'breaks'} ${victims.join(' and ')}`;
  const appTag = `breaks ${victims.join(' and ') || 'nothing'}`.replaceAll(' ', '-');
  return { tag: 'invalid-value', appTag, message: `${subject}: ${what}. ${verdict}.`, position };
}

function faultOf({ path, node, isStored, ...finding }: Break): Fault {
  const victims = {
    narrows: isStored ? ['clients', 'stored data'] : ['clients'],
    misleads: ['clients'],
    formal: [],
  };
  return {
    ...finding,
    subject: node ? `/${path}` : path,
    position: node?.position,
    victims: victims[finding.harm],
  };
}

function schemaFaults(before: Schema, after: Schema): Fault[] {
  const isGiven = (module?: Module) =>
    module !== undefined && (module.requested || module.deviatedBy.length > 0);
  const concerns = (name: string) =>
    [before, after].some((schema) => isGiven(schema.moduleNamed(name)));
  return breaksBetween(outlineOf(before), outlineOf(after), {
    concerns,
    isNewFeature: newFeatureTest(before, after),
  }).map(faultOf);
}

function newFeatureTest(before: Schema, after: Schema) {
  const isNew = (name: string) =>
    after.modules.some(
      (module) => module.features.has(name) && !before.moduleNamed(module.name)?.features.has(name),
    );
  return (expression: string) =>
    expression
      .replace(/[\w.-]+:/g, '')
      .split(/[\s()]+/)
      .some(isNew);
}

function* statementFaults(
  module: Module,
  before: Release,
  after: Release,
  revised: Revised[],
): Iterable<Fault> {
  const successor = after.schema.moduleNamed(module.name);
  if (!module.requested || !successor) return;
  const textOf = (each: Module) => [each, ...each.submodules].map(({ text }) => text).join();
  if (textOf(module) === textOf(successor)) return;
  const [older, newer] = [rootsOf(module, before.fileOf), rootsOf(successor, after.fileOf)];
  for (const root of newer) {
    const earlier = older.find(({ argument }) => argument === root.argument);
    const what = earlier && revisionFault(earlier, root);
    if (what)
      yield { ...formal(what), subject: root.argument, position: root.position, victims: [] };
  }
  const exported = exportsOf(newer);
  for (const [name, statement] of exportsOf(older)) {
    const now = exported.get(name);
    const place = {
      subject: `${module.name}, ${name}`,
      position: (now ?? statement).position,
      victims: IMPORTERS,
    };
    const takesArgument = (each: Statement) => argumentOf(each, 'argument') !== undefined;
    if (!now) yield { ...narrows('it is gone'), ...place };
    else if (takesArgument(now) !== takesArgument(statement))
      yield { ...narrows('its argument has come or gone'), ...place };
    else if (now.keyword !== 'extension' && meaningOf(now) !== meaningOf(statement))
      revised.push({ module, statement: now });
  }
}

function* definitionFaults(
  revised: readonly Revised[],
  before: Release,
  after: Release,
): Iterable<Fault> {
  const options = { isNewFeature: newFeatureTest(before.schema, after.schema) };
  const modules = new Set(revised.map(({ module }) => module));
  const groups = [...modules].map((module) => revised.filter((each) => each.module === module));
  for (const { module, statement, was, is } of groups.flatMap((group) =>
    probed(group, before, after),
  )) {
    const subject = `${module.name}, ${statement.keyword} ${statement.argument}`;
    if (!was || !is) {
      const what = 'it has changed, and can be compared only where it is used';
      yield { ...narrows(what, true), subject, position: statement.position, victims: IMPORTERS };
      continue;
    }
    for (const found of breaksBetween({ '': was }, { '': is }, options)) {
      const position = found.path === '' ? statement.position : found.node?.position;
      yield {
        ...found,
        subject: subject + found.path,
        position,
        victims: found.harm === 'formal' ? [] : IMPORTERS,
      };
    }
  }
}

type Probed = Revised & { readonly was?: Item; readonly is?: Item };

/** Of one module. A grouping may fit only into state, or only where its leafrefs lead somewhere. */
function probed(
  group: readonly Revised[],
  before: Release,
  after: Release,
  config = true,
): Probed[] {
  const { module } = group[0] as Revised;
  const probes = group.map(({ statement }, at) => ({
    text: probeOf(module, statement, `probe-${at}`, config),
  }));
  const itemsIn = (release: Release) => {
    try {
      const outline = outlineOf(release.withProbes(module.name, probes));
      return group.map((_, at) => outline[`probe-${at}`]?.children.it);
    } catch (error) {
      if (error instanceof YangError) return [];
      throw error;
    }
  };
  const [older, newer] = [itemsIn(before), itemsIn(after)];
  const all = group.map((each, at) => ({ ...each, was: older[at], is: newer[at] }));
  if (all.every(({ was, is }) => was && is)) return all;
  if (group.length === 1) return config ? probed(group, before, after, false) : all;
  const half = group.length >> 1;
  return [group.slice(0, half), group.slice(half)].flatMap((part) => probed(part, before, after));
}
