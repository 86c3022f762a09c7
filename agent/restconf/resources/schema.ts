// RFC 8040 3.7: the text of each module, and where the YANG library says that it is.
import type { Session } from '../../../datastore/session.js';
import { allModulesOf } from '../../../yang/schema/mounts.js';
import type { Module, ModuleText } from '../../../yang/schema/schema.js';
import type { AgentServices } from '../../serving/services.js';
import { notFound } from '../errors.js';
import type { Exchange, Resource } from '../exchange.js';
import { urlFor } from '../locations.js';
import { demandAccepted } from '../media-types.js';
import { refuseQuery } from '../query.js';

/** Whoever may not call it gets the text of no module by another way either. */
export const GET_SCHEMA = 'ietf-netconf-monitoring:get-schema';

const YANG = 'application/yang';
const LIBRARY = '/ietf-yang-library:';

const fileNameOf = ({ name, revision }: ModuleText) =>
  revision ? `${name}@${revision}.yang` : `${name}.yang`;

/** Without a revision, `file` names the one that is implemented, or else the newest. */
export function schemaResource({ services, session }: Exchange, file: string): Resource {
  const { schema, access, datastores } = services;
  access.rightsOf(session, datastores.snapshot('running')).checkRpc(GET_SCHEMA);
  const texts = allModulesOf(schema).flatMap((module) => [module, ...module.submodules]);
  const name = file.replace(/\.yang$/, '');
  const found =
    texts.find((text) => fileNameOf(text) === `${name}.yang`) ??
    schema.moduleNamed(name) ??
    texts.find((text) => text.name === name);
  if (!found) throw notFound(`There is no module "${name}". The YANG library lists them all.`);
  return {
    GET({ request }) {
      demandAccepted(request, YANG);
      refuseQuery(request);
      return { status: 200, type: YANG, body: [found.text] };
    },
  };
}

/** Adds the URLs to both forms of the library. A NETCONF client has `get-schema` instead. */
export function registerSchemaLocations({ schema, state }: AgentServices): (() => void)[] {
  type Describe = (text: ModuleText, url: string) => object;
  const register = (list: string, modules: readonly Module[], own: Describe, sub = own) =>
    state.registerObject(LIBRARY + list, ({ session }) => {
      if (session.protocol !== 'restconf') return undefined;
      return modules.map((module) => ({
        ...own(module, urlOf(session, module)),
        submodule: module.submodules.map((text) => sub(text, urlOf(session, text))),
      }));
    });
  const byName: Describe = ({ name }, url) => ({ name, location: [url] });
  const byRevision: Describe = ({ name, revision = '' }, url) => ({
    name,
    revision,
    location: [url],
  });
  const legacy: Describe = ({ name, revision = '' }, url) => ({ name, revision, schema: url });

  const implemented = schema.modules.filter((module) => module.implemented);
  const imported = schema.modules.filter((module) => !module.implemented);
  return [
    register('yang-library/module-set/module', implemented, byName),
    register('yang-library/module-set/import-only-module', imported, byRevision, byName),
    register('modules-state/module', schema.modules, legacy),
  ];
}

const urlOf = (session: Session, text: ModuleText) => urlFor(session, `/yang/${fileNameOf(text)}`);
