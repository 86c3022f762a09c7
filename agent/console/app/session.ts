import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { Schema } from '../../../yang/schema/schema.js';
import type { Login } from '../start-up.js';
import { keptStaging } from './data/kept-edits.js';
import type { Staging } from './data/staging.js';
import type { ListQuery } from './lists/list-query.js';
import { Timeline } from './live/timeline.js';
import { Client, type Credentials } from './restconf/client.js';
import { compileModuleSet } from './schema/compile.js';
import { Store } from './store.js';
import { recall } from './tab-storage.js';

/** A confirmed commit that this tab has made: its `persist`, and its edits as a YANG Patch. */
export interface Trial {
  readonly token: string;
  readonly patch: string;
}

/** All that belongs to a login. */
export interface Session extends Pick<Login, 'user' | 'contentId'> {
  /** As the agent last told it. */
  readonly status: Store<Login>;
  readonly client: Client;
  readonly schema: Schema;
  readonly staging: Staging;
  readonly trial: Store<Trial | undefined>;
  /** The last trial ended without a confirmation. */
  readonly wasUndone: Store<boolean>;
  /** By a list's link, so that it is as it was when the user comes back from an entry. */
  readonly listQueries: Map<string, ListQuery>;
  readonly timeline: Timeline;
  /** Rises when what is on the screen should be read again. */
  readonly generation: Store<number>;
}

/** A user who has to log in again keeps the staged edits of the `earlier` session. */
export async function openSession(credentials?: Credentials, earlier?: Session): Promise<Session> {
  const client = new Client(credentials);
  const login = await client.status();
  if (earlier?.user === login.user && earlier.contentId === login.contentId) {
    earlier.status.value = login;
    return { ...earlier, client };
  }
  const { user, contentId } = login;
  const schema = compileModuleSet(await client.modules());
  return {
    user,
    contentId,
    status: new Store(login),
    client,
    schema,
    staging: keptStaging(schema, user),
    trial: new Store(recall<Trial>(`trial ${user}`)),
    wasUndone: new Store(false),
    listQueries: new Map(),
    timeline: new Timeline(),
    generation: new Store(0),
  };
}

export const SessionContext = createContext<Session | undefined>(undefined);

export const useSession = () => useContext(SessionContext) as Session;
