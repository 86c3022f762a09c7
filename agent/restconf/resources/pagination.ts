// draft-ietf-netconf-list-pagination-rc.
import { DIRECTIONS, type PageRequest, pagesList } from '../../../datastore/paging/request.js';
import type { PathStep } from '../../../yang/data/path.js';
import { badRequest } from '../errors.js';
import type { Query } from '../query.js';
import { isWholeList } from './target.js';

export const PAGE_PARAMETERS = [
  'where',
  'sort-by',
  'locale',
  'direction',
  'cursor',
  'offset',
  'limit',
  'sublist-limit',
] as const;

const MAX_UINT32 = 2 ** 32 - 1;

export function pageRequestIn(
  query: Query<(typeof PAGE_PARAMETERS)[number]>,
  target: PathStep | undefined,
): PageRequest {
  const unless = (name: 'where' | 'sort-by', nothing: string) =>
    query.text(name) === nothing ? undefined : query.text(name);
  const given = PAGE_PARAMETERS.filter((name) => query.text(name) !== undefined);
  const page = {
    where: unless('where', 'unfiltered'),
    sortBy: unless('sort-by', 'none'),
    locale: query.text('locale'),
    direction: query.choice('direction', DIRECTIONS),
    cursor: query.text('cursor'),
    offset: query.integer('offset', 0, MAX_UINT32),
    limit: query.bound('limit', MAX_UINT32),
    sublistLimit: query.bound('sublist-limit', MAX_UINT32),
    // Clients that know only these two go on until a page is empty.
    mayOvershoot: given.every((name) => name === 'limit' || name === 'offset'),
  };
  if (pagesList(page) && !isWholeList(target)) {
    throw badRequest(`"${given[0]}" needs a URL that ends at a list, without keys.`);
  }
  return page;
}
