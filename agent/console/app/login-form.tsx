import { useState } from 'preact/hooks';
import type { Credentials } from './restconf/client.js';
import { useAction } from './use-action.js';
import { Notice } from './widgets/notice.js';

interface Props {
  readonly logIn: (credentials: Credentials) => Promise<void>;
  /** The agent has stopped accepting an earlier login. */
  readonly again: boolean;
}

export function LoginForm({ logIn, again }: Props) {
  const [user, setUser] = useState('');
  const [password, setPassword] = useState('');
  const { run, isBusy, error } = useAction(() => logIn({ user, password }));
  return (
    <main class="login">
      <form class="card" onSubmit={run}>
        <h1 class="brand">
          <img src="icon.svg" alt="" /> yangway
        </h1>
        <p class="muted">{location.host}</p>
        <label>
          User
          <input
            autocomplete="username"
            autocapitalize="off"
            autofocus
            required
            onInput={(event) => setUser(event.currentTarget.value)}
          />
        </label>
        <label>
          Password
          <input
            type="password"
            autocomplete="current-password"
            required
            onInput={(event) => setPassword(event.currentTarget.value)}
          />
        </label>
        <Notice tone="bad">{error ?? (again && 'The agent no longer accepts your login.')}</Notice>
        <button class="primary" disabled={isBusy}>
          {isBusy ? 'Logging in…' : 'Log in'}
        </button>
      </form>
    </main>
  );
}
