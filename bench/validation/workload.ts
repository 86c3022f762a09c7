// A large list under every kind of constraint, and single edits that must not feel its size.
import type { Branch } from '../../yang/data/tree.js';
import type { Edit } from '../../yang/edit/edit.js';
import { loadSchema } from '../../yang/files/load-schema.js';
import { branchFromObject } from '../../yang/json/objects.js';
import { moduleNameContext } from '../../yang/types/context.js';
import { parsePath } from '../../yang/types/instance-identifier.js';
import type { DataPath } from '../../yang/data/path.js';
import type { Value } from '../../yang/types/value.js';

const MODULE = `module access {
  yang-version 1.1; namespace "urn:example:access"; prefix a;
  container access {
    must "count(line) <= capacity";
    leaf capacity { type uint32; }
    list profile {
      key name;
      leaf name { type string; }
      leaf ceiling { type uint32; default 5000; }
      leaf enabled { type boolean; default true; }
      leaf voice { type boolean; default true; }
      leaf remark { type string; }
    }
    list line {
      key id; unique address; ordered-by user;
      must "count(../line) <= 5000000";
      leaf id { type uint32; }
      leaf address { type string; mandatory true; }
      leaf profile {
        type leafref { path "/access/profile/name"; }
        must "deref(.)/../enabled = 'true'";
      }
      leaf rate { type uint32; must ". <= /access/profile[name = current()/../profile]/ceiling"; }
      leaf phone { when "/access/profile[name = current()/../profile]/voice = 'true'"; type uint32; }
      leaf backup { type leafref { path "../../line/address"; } }
    }
  }
}`;

export const schema = loadSchema({ sources: [{ text: MODULE }] });

const line = (id: number, profile: string) => ({
  id,
  address: `a${id}`,
  profile,
  rate: 1000,
  phone: id,
});

/** Lines 1 to 3 use the profile "rare", none uses "spare", and line 5 is the backup of line 4. */
export function configuration(size: number): Branch {
  const lines = Array.from({ length: size }, (_, at) => ({
    ...line(at + 1, at < 3 ? 'rare' : 'common'),
    backup: at === 3 ? 'a5' : undefined,
  }));
  const profile = ['common', 'rare', 'spare'].map((name) => ({ name }));
  return rootOf({ capacity: size + 1, profile, line: lines });
}

const rootOf = (access: object) =>
  branchFromObject(schema, schema.root, { 'access:access': access });
const at = (text: string) =>
  parsePath(`/access:access/${text}`, moduleNameContext('json', schema)) as DataPath;
const set = (text: string, content: Value): Edit => ({
  operation: 'merge',
  path: at(text),
  content,
});
const remove = (text: string): Edit => ({ operation: 'delete', path: at(text) });

/** Each with the app-tag of its refusal, if it is to be refused. */
export const EDITS: readonly (readonly [name: string, edit: Edit, refusal?: string])[] = [
  ['change one leaf', set("line[id='9']/rate", 2000)],
  ['change a unique leaf', set("line[id='9']/address", 'new')],
  ['repeat a unique value', set("line[id='9']/address", 'a8'), 'data-not-unique'],
  ['change a reference', set("line[id='9']/profile", 'rare')],
  [
    'add an entry',
    { operation: 'merge', path: [], content: rootOf({ line: [line(0, 'common')] }) },
  ],
  ['delete an entry', remove("line[id='9']")],
  ['move an entry', { operation: 'move', path: at("line[id='9']"), placement: { where: 'first' } }],
  ['delete an unused target', remove("profile[name='spare']")],
  ['delete a target of three entries', remove("profile[name='rare']"), 'instance-required'],
  ['delete a target that is no key', remove("line[id='5']"), 'instance-required'],
  [
    'change what a must of three entries reads',
    set("profile[name='rare']/ceiling", 1),
    'must-violation',
  ],
  [
    'change what deref() of three entries reads',
    set("profile[name='rare']/enabled", false),
    'must-violation',
  ],
  ['turn a when of three entries false', set("profile[name='rare']/voice", false)],
  ['change an unread leaf of a shared target', set("profile[name='common']/remark", 'x')],
  ['lower a limit on count()', set('capacity', 1), 'must-violation'],
];
