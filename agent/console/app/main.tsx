import { render } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { LoginForm } from './login-form.js';
import type { Credentials } from './restconf/client.js';
import { openSession, type Session, SessionContext } from './session.js';
import { Shell } from './shell.js';

function Console() {
  const [session, setSession] = useState<Session>();
  const [stage, setStage] = useState<'starting' | 'login' | 'refused' | 'open'>('starting');

  const logIn = async (credentials?: Credentials) => {
    setSession(await openSession(credentials, session));
    setStage('open');
  };
  // A tab that has a token, or a browser that shows a client certificate, is logged in already.
  useEffect(() => void logIn().catch(() => setStage('login')), []);

  if (stage === 'starting') return null;
  if (stage !== 'open' || !session) return <LoginForm logIn={logIn} again={stage === 'refused'} />;
  return (
    <SessionContext.Provider value={session}>
      <Shell onRefused={() => setStage('refused')} />
    </SessionContext.Provider>
  );
}

document.body.replaceChildren();
render(<Console />, document.body);
