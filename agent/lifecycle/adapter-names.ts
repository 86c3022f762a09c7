import { BUILT_IN_ADAPTERS } from '../../adapters/built-in.js';
import { SetupError } from '../../datastore/setup-error.js';
import { closestName, didYouMean } from '../../yang/suggest.js';

/** What loads the built-in adapter of that name. */
export function loaderOf(name: string) {
  const load = Object.hasOwn(BUILT_IN_ADAPTERS, name) ? BUILT_IN_ADAPTERS[name] : undefined;
  if (load) return load;
  const known = Object.keys(BUILT_IN_ADAPTERS);
  const closest = closestName(name, [...known, 'auto', 'none']);
  const hint = didYouMean(closest) || ` Choose from: ${known.join(', ')}.`;
  throw new SetupError(`There is no adapter "${name}".${hint}`);
}
