import { useSession } from './session.js';
import { useStore } from './store.js';
import { CopyCurl } from './widgets/copy-curl.js';
import { formatTime } from '../../views/format.js';

export function RequestsPage() {
  const log = useStore(useSession().client.log);
  return (
    <>
      <h1>Requests</h1>
      <p class="muted">
        The console's RESTCONF requests, newest first. A copied command asks for your password. For
        a self-signed certificate, point <code>CURL_CA_BUNDLE</code> at the agent's{' '}
        <code>tls-cert.pem</code>.
      </p>
      <div class="card scroll">
        <table class="records" aria-label="Requests">
          <thead>
            <tr>
              {['Time', 'Method', 'Resource', 'Status', 'Took', ''].map((title) => (
                <th key={title}>{title}</th>
              ))}
            </tr>
          </thead>
          <tbody>
            {log.map(({ id, request, time, status, milliseconds }) => (
              <tr key={id}>
                <td class="muted">{formatTime(time)}</td>
                <td>{request.method}</td>
                <td class="wrap mono" title={request.path}>
                  <span class="clamp">{request.path}</span>
                </td>
                <td>
                  <span class={`badge ${toneOf(status)}`}>{status ?? 'no reply'}</span>
                </td>
                <td class="muted">{Math.round(milliseconds)} ms</td>
                <td class="actions">
                  <CopyCurl request={request} />
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </>
  );
}

/** A 404 is how RESTCONF says that nothing is set. */
const toneOf = (status = 500) => (status < 400 ? 'good' : status === 404 ? 'idle' : 'bad');
