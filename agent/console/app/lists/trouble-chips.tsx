import { namedValues } from '../../../../yang/types/describe.js';
import { localName } from '../../../../yang/types/explain.js';
import { isTrouble } from '../../../views/tally.js';
import type { Place } from '../data/use-draft.js';
import { useSession } from '../session.js';
import { useLoad } from '../use-load.js';
import { stateText, toneOfState } from '../widgets/state-badge.js';
import { type Filter, type Operand, WHOLE_LIST, whereOf } from './list-query.js';
import { countOf } from './read-page.js';

interface Props extends Place {
  readonly status: Operand;
  readonly onChoose: (filter: Filter) => void;
}

/** How many entries are in each bad state, on whichever page they are. */
export function TroubleChips({ status, onChoose, ...place }: Props) {
  const { client } = useSession();
  const { value: found = [] } = useLoad(status.path, (signal) =>
    Promise.all(
      namedValues(status.node.type)
        .filter(({ name }) => isTrouble(localName(name)))
        .map(async ({ name }) => {
          const filter: Filter = { operand: status, test: 'is', text: name };
          const where = whereOf({ ...WHOLE_LIST, filters: [filter] }, []);
          const count = await countOf(client, place, { where, fields: status.path }, signal);
          return { filter, state: localName(name), count };
        }),
    ),
  );
  return (
    <>
      {found.map(
        ({ filter, state, count }) =>
          count !== 0 && (
            <button
              key={state}
              class={`chip ${toneOfState(state)}`}
              onClick={() => onChoose(filter)}
            >
              {stateText(state, count)}
            </button>
          ),
      )}
    </>
  );
}
