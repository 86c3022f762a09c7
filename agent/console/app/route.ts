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
  const [, page = 'live', rest = ''] = /^#\/([^/]+)(.*)$/.exec(hash) ?? [];
  return { page, rest };
}

export type DataView = 'config' | 'state';

export const dataLink = (view: DataView, path: DataPath) => `#/${view}${formatApiPath(path)}`;
