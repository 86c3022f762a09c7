// The staged edits, across a reload.
import { formatApiPath, parseApiPath } from '../../../../yang/document/api-path.js';
import { decodeYangPatch } from '../../../../yang/document/yang-patch.js';
import type { Edit } from '../../../../yang/edit/edit.js';
import { messageOf } from '../../../../yang/error.js';
import type { Schema } from '../../../../yang/schema/schema.js';
import { patchText } from '../restconf/requests.js';
import { keep, recall } from '../tab-storage.js';
import { Draft } from './draft.js';
import { Staging } from './staging.js';

interface Kept {
  readonly patch?: string;
  /** What the fields have refused. */
  readonly typed: readonly { path: string; message: string; text?: string }[];
}

export const editsIn = (schema: Schema, patch: string): readonly Edit[] =>
  decodeYangPatch(schema, [], patch, { encoding: 'json' }).edits;

/** It starts with what this user had staged in this tab, and keeps each change. */
export function keptStaging(schema: Schema, user: string): Staging {
  const name = `staged ${user}`;
  const staging = new Staging();
  const { patch, typed = [] } = recall<Kept>(name) ?? {};
  try {
    if (patch) staging.draft.value = new Draft(editsIn(schema, patch));
    for (const each of typed) staging.addFault({ ...each, path: parseApiPath(schema, each.path) });
  } catch (error) {
    if (patch) staging.unfit.value = { patch, reason: messageOf(error) };
  }

  const save = () => {
    const { edits } = staging.draft.value;
    const faults = [...staging.faults.value.values()].filter(({ text }) => text !== undefined);
    staging.isKept.value = keep(name, {
      patch: edits.length > 0 ? patchText(schema, edits) : staging.unfit.value?.patch,
      typed: faults.map((each) => ({ ...each, path: formatApiPath(each.path) })),
    } satisfies Kept);
  };
  for (const store of [staging.draft, staging.faults, staging.unfit]) store.subscribe(save);
  return staging;
}
