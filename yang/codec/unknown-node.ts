import { causeOfAbsence } from '../schema/absences.js';
import { mountLabelOf, mountsOf } from '../schema/mounts.js';
import type { BranchSchema, Module, Schema } from '../schema/schema.js';
import { closestName, didYouMean } from '../suggest.js';
import type { Encoding, Fault } from './decoding.js';

interface Candidate {
  readonly name: string;
  readonly module: Module;
}

/** A name as the input has it. */
export interface WrittenName {
  readonly encoding: Encoding;
  readonly name: string;
  /** The XML namespace, or the JSON module name; empty if there is none. */
  readonly qualifier: string;
}

export function moduleOf(schema: Schema, { encoding, qualifier }: WrittenName) {
  return encoding === 'xml' ? schema.moduleWithNamespace(qualifier) : schema.moduleNamed(qualifier);
}

/** Says why none of `candidates`, the nodes that may stand in `parent`, has the name. */
export function unknownNode(
  schema: Schema,
  parent: BranchSchema,
  candidates: readonly Candidate[],
  written: WrittenName,
): Fault {
  const { encoding, name, qualifier } = written;
  const module = moduleOf(schema, written);
  const foreign = !module && qualifier !== '';
  const fault = {
    tag: foreign ? 'unknown-namespace' : 'unknown-element',
    info: foreign ? { badElement: name, badNamespace: qualifier } : { badElement: name },
  } as const;

  const namesake = candidates.find((candidate) => candidate.name === name)?.module;
  if (namesake) {
    const suggestion = encoding === 'xml' ? namesake.namespace : `${namesake.name}:${name}`;
    const remedy = encoding === 'xml' ? `give it xmlns="${suggestion}"` : `write "${suggestion}"`;
    const contrast = qualifier === '' ? '' : `, not to "${module?.name ?? qualifier}"`;
    const message = `"${name}" belongs to the module "${namesake.name}"${contrast}: ${remedy}.`;
    return { ...fault, message };
  }
  if (
    mountLabelOf(parent) !== undefined &&
    parent.kind !== 'root' &&
    qualifier !== '' &&
    module?.name !== parent.module.name
  ) {
    const mount = mountsOf(schema).find(({ point }) => point === parent);
    const what = module ? `the module "${module.name}"` : `"${qualifier}"`;
    if (!mount?.schema.moduleNamed(module?.name ?? '')?.implemented) {
      const cause = mount ? `${what} is not mounted` : 'no schema is mounted';
      return { ...fault, message: `"${name}" is unknown: ${cause} at "${parent.name}".` };
    }
  }
  if (foreign) {
    const kind = encoding === 'xml' ? 'namespace' : 'name';
    return { ...fault, message: `"${name}" is unknown: no module has the ${kind} "${qualifier}".` };
  }
  if (
    module &&
    !module.implemented &&
    !mountsOf(schema).some((it) => it.schema.moduleNamed(module.name)?.implemented)
  ) {
    const message = `"${name}" is unknown: the module "${module.name}" is only imported.`;
    return { ...fault, message };
  }
  const where = parent.kind === 'root' ? 'at the top level' : `in "${parent.name}"`;
  const absent = `There is no node "${name}" ${where}.`;
  const cause = module && causeOfAbsence(parent, module, name);
  if (cause) return { ...fault, message: `${absent} It is left out because ${cause}.` };
  const suggestion = closestName(name, [...new Set(candidates.map((each) => each.name))]);
  return { ...fault, message: absent + didYouMean(suggestion), suggestion };
}
