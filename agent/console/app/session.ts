import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { Schema } from '../../../yang/schema/schema.js';
import type { Login, ModuleSet } from '../start-up.js';
import { Staging } from './data/staging.js';
import { Timeline } from './live/timeline.js';
import { Client, type Credentials } from './restconf/client.js';
import { compileModuleSet } from './schema/compile.js';
import { Store } from './store.js';

/** All that belongs to a login. It is kept in memory only. */
export interface Session extends Login {
  readonly client: Client;
  readonly schema: Schema;
  readonly staging: Staging;
  readonly timeline: Timeline;
  /** Rises when what is on the screen should be read again. */
  readonly generation: Store<number>;
}

/** A user who has to log in again keeps the staged edits of the `earlier` session. */
export async function openSession(credentials?: Credentials, earlier?: Session): Promise<Session> {
  const client = new Client(credentials);
  const login = await client.startUp<Login>('login');
  if (earlier?.user === login.user && earlier.contentId === login.contentId) {
    return { ...earlier, client };
  }
  return {
    ...login,
    client,
    schema: compileModuleSet(await client.startUp<ModuleSet>('modules')),
    staging: new Staging(),
    timeline: new Timeline(),
    generation: new Store(0),
  };
}

export const SessionContext = createContext<Session | undefined>(undefined);

export const useSession = () => useContext(SessionContext) as Session;
