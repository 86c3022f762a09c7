// A read with pagination. It surveys the list for the page, and then reads only that page in full.
// The survey sees what the user may read and no more, so nothing else can show in a page.
import { type Branch, Entries, type Entry } from '../../yang/data/tree.js';
import { YangError } from '../../yang/error.js';
import type { Schema } from '../../yang/schema/schema.js';
import type { Work } from '../../yang/work.js';
import { AccessibleTree } from '../../yang/xpath/accessible-tree.js';
import type { Cursor } from '../../yang/xpath/cursor.js';
import { EntryList } from '../filters/derived-entries.js';
import { type FilterPlan, fixedPlan, isTested } from '../filters/filter.js';
import type { GatherPage } from '../read/gather.js';
import type { Reading, ReadRequest } from '../read/request.js';
import { type ChosenPage, ListPager } from './list-pager.js';
import { changedAt, withPage, withShortLists } from './marks.js';
import { pagesList, PAGINATION_MODULE, refusePage } from './request.js';
import { chainOf, listTargetOf, withLast } from './target.js';

/** The steps of an ordinary read, for one session. */
export interface ReadSteps {
  readonly schema: Schema;
  readonly xpathSteps: number;
  take(
    request: ReadRequest,
    plan: FilterPlan,
    page: GatherPage,
    earlier?: Reading,
  ): Promise<Reading>;
  shownOf(visible: Branch, stored: Branch, request: ReadRequest): Work<Branch>;
  present(reading: Reading, request: ReadRequest, plan: FilterPlan): Work<Branch>;
  run<T>(work: Work<T>): Promise<T>;
}

export async function readPaged(
  request: ReadRequest,
  plan: FilterPlan,
  steps: ReadSteps,
): Promise<Branch> {
  if (!steps.schema.moduleNamed(PAGINATION_MODULE)) {
    const message = `Pages need the module ${PAGINATION_MODULE}, which the agent's modules left out.`;
    throw new YangError({ tag: 'operation-not-supported', message });
  }
  const { sublistLimit } = request;
  const chain = (plan.isLocal ? chainOf(plan.demand) : []).slice(0, request.path?.length);
  const along = chain.map(({ node }) => node);
  // What a test reads, or a later step may drop, must be complete.
  const isSifted = request.content === 'nonconfig' || request.originFilter !== undefined;
  const isWhole =
    isSifted ||
    !plan.isLocal ||
    (chain.at(-1)?.children ?? plan.demand).some(isTested) ||
    chain.some(({ reads }) => reads?.some(({ node }) => node.kind !== 'leaf'));
  const page: GatherPage = {
    along,
    fetched: new Map(),
    sublistLimit: isWhole ? undefined : sublistLimit,
  };

  let root: Branch;
  if (pagesList(request)) {
    root = await readList(request, plan, chain, page, steps);
  } else {
    root = await steps.run(steps.present(await steps.take(request, plan, page), request, plan));
  }
  if (sublistLimit === undefined) return root;
  const path = along.map((node) => ({ node }));
  return changedAt(root, path, (target) => withShortLists(target, sublistLimit));
}

async function readList(
  request: ReadRequest,
  plan: FilterPlan,
  chain: ReturnType<typeof chainOf>,
  page: GatherPage,
  steps: ReadSteps,
): Promise<Branch> {
  const target =
    listTargetOf(chain) ??
    refusePage(
      'A page needs a filter that selects one list or leaf-list, with the keys of each list above it. Put other conditions in "where".',
    );
  const { path, list, selector } = target;
  const pager = new ListPager(request, target, steps.schema);
  const { plan: surveyPlan, hints } = pager.survey;
  const { datastore, content, originFilter, meter } = request;
  const surveyed = { datastore, content, originFilter, meter };
  const survey = await steps.take(surveyed, surveyPlan, {
    along: page.along,
    fetched: page.fetched,
    list,
    hints,
  });
  const { rows, marks } = await steps.run(chosen(pager, survey, surveyed, steps));

  // The filter's own test has been applied, and an entry is on the page even if it has no field.
  const keys = list.kind === 'list' ? list.keys.map((node) => ({ node })) : [];
  const children = selector.children && [...keys, ...selector.children];
  const rest = fixedPlan(withLast(plan.demand, chain, { node: list, children }));
  const reading = await steps.take(request, rest, { ...page, list, rows }, survey);
  const root = await steps.run(steps.present(reading, request, rest));
  return changedAt(root, path.slice(0, -1), (parent) => {
    const read = parent.get(list) ?? new Entries(list);
    const ordered = new EntryList(list);
    for (const { key } of rows) if (read.has(key)) ordered.add(key, read.get(key) as Entry);
    return withPage(parent, ordered, marks);
  });
}

function* chosen(
  pager: ListPager,
  { tree, stored, rights }: Reading,
  request: ReadRequest,
  steps: ReadSteps,
): Work<ChosenPage> {
  const readable = yield* rights.viewInSlices(tree);
  const shown = yield* steps.shownOf(readable, stored, request);
  // RFC 7950 6.4.1: defaults are in use. None may stand in for a value that is hidden.
  const isVisible = (node: Cursor) => !node.isImplied || rights.mayRead(node.path);
  const options = { budget: steps.xpathSteps, isVisible: rights.root && isVisible };
  return yield* pager.choose(shown, new AccessibleTree(steps.schema, readable, options));
}
