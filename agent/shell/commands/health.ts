// `show` alone: one screen, with trouble first.
import { valueIn } from '../../../datastore/tree/named-child.js';
import type { Branch } from '../../../yang/data/tree.js';
import { formatNumber, formatTime } from '../../views/format.js';
import { NO_STATE, type Tally, tallyOf, type Trouble } from '../../views/tally.js';
import { toneOf } from '../../views/tones.js';
import { ADAPTERS, VIEWS } from '../../views/views.js';
import { HISTORY } from '../device/history.js';
import { Refusal } from '../language/words.js';
import { type Line, type Span, styled } from '../output/line.js';
import type { Action, Context } from './command.js';
import { boundTables, readNodes, stateSpan } from './show-view.js';

/** With the counts below them, they fit 24 lines. */
const MOST_TROUBLES = 8;

export function showHealth({ device }: Context): Action {
  return {
    formats: [],
    async run() {
      const { schema } = device;
      const all = [ADAPTERS, ...VIEWS.flatMap(({ tables }) => tables)];
      const bound = boundTables(schema, all).filter(({ hasState }) => hasState);
      if (bound.length === 0)
        throw new Refusal(
          'This server has no model whose health the shell knows. Try "show state".',
        );
      const [agent, pending] = [
        schema.root.dataChild('yangway-agent', 'agent'),
        schema.root.dataChild(HISTORY, 'confirmed-commit'),
      ];
      const root = await readNodes(device, [
        ...[agent, pending].flatMap((node) => (node ? [[node]] : [])),
        ...bound.flatMap((each) => each.pathsFor([...each.table.name, each.table.reason])),
      ]);
      const tallies: Tally[] = [];
      for (const each of bound) tallies.push(await device.work(tallyOf(each, root, MOST_TROUBLES)));

      const about = agent && (root.get(agent) as Branch | undefined);
      const troubles = [
        ...agentTroubles(about, pending && (root.get(pending) as Branch | undefined)),
        ...firstTroubles(tallies),
      ];
      const rows = tallies
        .filter(({ counts }) => counts.size > 0)
        .map(({ title, counts }): Line => [
          title.padEnd(
            Math.max(...tallies.map((each) => (each.counts.size > 0 ? each.title.length : 0))) + 2,
          ),
          ...countsOf(counts),
        ]);
      if (rows.length + troubles.length === 0)
        return ['There is nothing that you may read, or nothing with a state.'];
      return [
        ...(troubles.length > 0 ? troubles : [styled('good', 'No trouble found.')]),
        '',
        ...rows,
        ...identityOf(about),
      ];
    },
  };
}

function lineOf(title: string, { name, state, reason }: Trouble): Line {
  const text = state === NO_STATE ? 'not in effect' : state;
  const style = toneOf(state) === 'bad' ? 'bad' : 'warn';
  return [`${title}: ${name} is `, { text, style }, reason && ` (${reason})`];
}

/** Each kind gets its turn, so that many of one do not hide another. */
function firstTroubles(tallies: readonly Tally[]): Line[] {
  const ranked = tallies.flatMap(({ title, troubles }, kind) =>
    troubles.map((trouble, rank) => ({ line: lineOf(title, trouble), rank, kind })),
  );
  const shown = ranked
    .sort((a, b) => a.rank - b.rank)
    .slice(0, MOST_TROUBLES)
    .sort((a, b) => a.kind - b.kind);
  const others = tallies.reduce((sum, { troubleCount }) => sum + troubleCount, 0) - shown.length;
  return [
    ...shown.map(({ line }) => line),
    ...(others > 0 ? [`… and ${formatNumber(others)} more`] : []),
  ];
}

const countsOf = (counts: Tally['counts']): Span[] =>
  [...counts].flatMap(([state, count], index) => [
    `${index > 0 ? ', ' : ''}${formatNumber(count)} `,
    stateSpan(state),
  ]);

function agentTroubles(agent: Branch | undefined, pending: Branch | undefined): Line[] {
  const fault = valueIn<string>(valueIn<Branch>(agent, 'cluster'), 'fault');
  const [user, expires] = ['user', 'expires'].map((name) => valueIn<string>(pending, name));
  return [
    ...(fault ? [styled('bad', `Cluster: ${fault}`)] : []),
    ...(expires
      ? [
          styled(
            'warn',
            `A confirmed commit of ${user} is pending, and will be undone at ${formatTime(expires)}.`,
          ),
        ]
      : []),
  ];
}

function identityOf(agent: Branch | undefined): Line[] {
  const version = valueIn<string>(agent, 'version');
  const role = valueIn<string>(valueIn<Branch>(agent, 'cluster'), 'role');
  return version ? ['', `yangway ${version}${role ? `, ${role} in its cluster` : ''}`] : [];
}
