import { useLayoutEffect, useState } from 'preact/hooks';
import type { DataPath } from '../../../yang/data/path.js';
import { formatApiPath } from '../../../yang/document/api-path.js';

/** `#/page/rest`, where `rest` keeps its leading slash and its percent-encoding. */
export function useRoute(): { page: string; rest: string } {
  const [hash, setHash] = useState(location.hash);
  useLayoutEffect(() => {
    const follow = () => setHash(location.hash);
    addEventListener('hashchange', follow);
    return () => removeEventListener('hashchange', follow);
  }, []);
  const [, page = 'overview', rest = ''] = /^#\/([^/]+)(.*)$/.exec(hash) ?? [];
  return { page, rest };
}

export type DataView = 'config' | 'state';

export const dataLink = (view: DataView, path: DataPath) => `#/${view}${formatApiPath(path)}`;

/** `given` fills in leaves of the input. */
export function runLink(path: DataPath, given?: Record<string, string>): string {
  return `#/run${formatApiPath(path)}${given ? `?${new URLSearchParams(given).toString()}` : ''}`;
}

export function splitQuery(rest: string) {
  const [, path = '', query] = /^([^?]*)(.*)$/s.exec(rest) ?? [];
  return { path, query: new URLSearchParams(query) };
}
