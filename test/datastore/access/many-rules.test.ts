import { expect, it } from 'vitest';
import { RuleIndex } from '../../../datastore/access/rule-index.js';
import type { Rule } from '../../../datastore/access/rules.js';
import { openTestServices, userSession } from '../../support/services.js';
import { deny, guestRules, permit, site, siteSchema } from '../../support/site.js';

it('finds the rules of an entry by any of its keys, in their order', () => {
  const patterns = [['a', undefined], [], [undefined, 1], ['a', 1], ['b', 1], ['a', 2]];
  const rules = patterns.map((keys, name) => ({ name, path: [{ keys }] }) as unknown as Rule);
  const index = new RuleIndex(rules, 0, () => true);
  const namesFor = (...keys) =>
    index.rulesWith(index.naming({ keys } as never)).map(({ name }) => name);
  expect(namesFor('a', 1)).toEqual([0, 1, 2, 3]);
  expect(namesFor('b', 2)).toEqual([1]);
  expect(namesFor()).toEqual([1]);
});

it('applies thousands of keyed rules, of which the first that matches decides', async () => {
  const services = await openTestServices(siteSchema);
  const port = Array.from({ length: 10_000 }, (_, index) => ({ name: `p${10_000 + index}` }));
  const pathOf = ({ name }) => `/site:site/port[name='${name}']`;
  const denials = port.slice(0, 3000).map((each) => deny(pathOf(each)));
  await services.merge(site({ port }));
  await services.merge(guestRules([permit(pathOf(port[7])), ...denials]));
  expect(await services.read({}, userSession('guest'))).toEqual(
    site({ port: [port[7], ...port.slice(3000)] }),
  );
});
