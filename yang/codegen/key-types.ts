import type { DataPath } from '../data/path.js';
import type { Declarations } from './declarations.js';
import { unionType } from './source-text.js';
import { valueTypes } from './value-types.js';

/** The keys of the lists above a node and its own, as tuples. False if there are none. */
export function keyTypes(path: DataPath, declarations: Declarations): string | false {
  const tuple = (steps: DataPath) =>
    steps
      .flatMap(({ node }) => (node.kind === 'list' ? node.keys : []))
      .map(({ name, type }) => {
        const types = valueTypes(type, declarations).map((each) =>
          each === '[null]' ? 'null' : each,
        );
        // The suffix keeps a label from being a reserved word.
        return `${name.replace(/\W/g, '_')}_key: ${unionType(types)}`;
      })
      .join(', ');
  const [outer, own] = [tuple(path.slice(0, -1)), tuple(path.slice(-1))];
  return outer + own !== '' && `{ outer: readonly [${outer}]; own: readonly [${own}] }`;
}
