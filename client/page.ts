// draft-ietf-netconf-list-pagination-nc.
import { escapeText, formatDeclaration } from '../yang/xml/escape.js';
import { parseXmlContent, type XmlElement } from '../yang/xml/element.js';
import type { Page, PageOptions } from './types.js';

const NAMESPACE = 'urn:ietf:params:xml:ns:yang:ietf-list-pagination';

export function formatPagination(options: PageOptions): string {
  const { filter, where, sortBy, locale, direction, cursor, offset, limit, sublistLimit } = options;
  const parameters = Object.entries({
    where,
    'sort-by': sortBy,
    locale,
    direction,
    cursor,
    offset,
    limit,
    'sublist-limit': sublistLimit,
  }).map(([name, value]) =>
    value === undefined ? '' : `<${name}>${escapeText(`${value}`)}</${name}>`,
  );
  const namespaces = { ...('namespaces' in filter && filter.namespaces), ...options.namespaces };
  const prefixes = Object.entries(namespaces).map((each) => formatDeclaration(...each));
  return `<list-pagination xmlns="${NAMESPACE}-nc"${prefixes.join('')}>${parameters.join('')}</list-pagination>`;
}

const markOf = ({ attributes }: XmlElement, mark: string) =>
  attributes.find(({ name, namespace }) => name === mark && namespace === NAMESPACE)?.value;

function* elementsIn(elements: readonly XmlElement[]): Generator<XmlElement> {
  for (const element of elements) {
    yield element;
    yield* elementsIn(element.children);
  }
}

/** The page's first entry tells of the rest. A list below it can have a count of its own. */
export function pageIn(xml: string, { limit, sublistLimit }: PageOptions): Page {
  if (limit === undefined) return { xml, remaining: 0 };
  const tops = parseXmlContent(xml).filter((item) => typeof item !== 'string');
  const marks = sublistLimit === undefined ? ['next', 'remaining'] : ['next'];
  for (const element of elementsIn(tops)) {
    if (marks.every((mark) => markOf(element, mark) === undefined)) continue;
    const remaining = markOf(element, 'remaining') ?? '0';
    return {
      xml,
      remaining: remaining === 'unknown' ? remaining : Number(remaining),
      next: markOf(element, 'next') || undefined,
      previous: markOf(element, 'previous') || undefined,
    };
  }
  return { xml, remaining: 0 };
}
