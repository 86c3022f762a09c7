import { useState } from 'preact/hooks';
import type { DataPath } from '../../../../yang/data/path.js';
import type { JsonValue } from '../../../../yang/json/cursor.js';
import type { OperationSchema } from '../../../../yang/schema/schema.js';
import { formatTime } from '../../../views/format.js';
import { operationRequest } from '../restconf/requests.js';
import { dataLink } from '../route.js';
import { useSession } from '../session.js';
import { useAction } from '../use-action.js';
import { CopyCurl } from '../widgets/copy-curl.js';
import { Dialog } from '../widgets/dialog.js';
import { Notice } from '../widgets/notice.js';
import { PathText } from '../widgets/path-text.js';
import { type Form, InputFields } from './input-fields.js';
import { inputFrom, type Texts } from './input.js';
import { Output } from './output.js';

/** `path` ends in an RPC or an action. `given` fills in its first fields. */
export function RunPage({ path, given }: { path: DataPath; given: URLSearchParams }) {
  const { client, schema, generation } = useSession();
  const operation = path.at(-1)?.node as OperationSchema;
  const { input, name } = operation;
  const leaves = input.dataChildren.filter(({ kind }) => kind === 'leaf');
  const [texts, setTexts] = useState<Texts>(
    new Map(leaves.map((leaf) => [leaf.name, given.get(leaf.name) ?? ''])),
  );
  const [isTried, setTried] = useState(false);
  const [isAsking, setAsking] = useState(false);
  const [result, setResult] = useState<{ time: number; output?: JsonValue }>();
  const { json, faults } = inputFrom(schema, input.dataChildren, texts);
  const request = operationRequest(path, json);

  const call = useAction(async () => {
    setAsking(false);
    setResult(undefined);
    setResult({ output: await client.send<JsonValue>(request), time: Date.now() });
    generation.value++;
  });
  const submit = (event: Event) => {
    event.preventDefault();
    setTried(true);
    if (faults.size > 0) return;
    if (isDrastic(operation)) setAsking(true);
    else call.run(event);
  };
  const form: Form = {
    path,
    texts,
    faults: isTried ? faults : new Map(),
    set: (place, text) => setTexts((last) => new Map(last).set(place, text)),
  };
  const holder = path.slice(0, -1);
  return (
    <>
      <div>
        <nav class="crumbs" aria-label="Path">
          <a href="#/run">Operations</a>
          {holder.length > 0 && (
            <a href={dataLink('state', holder)}>
              <PathText path={holder} />
            </a>
          )}
        </nav>
        <h1>{name}</h1>
        <p class="muted">{operation.description}</p>
      </div>
      <form class="card padded" onSubmit={submit}>
        <InputFields form={form} place="" nodes={input.children} />
        <div class="bar">
          <button class="primary" disabled={call.isBusy}>
            {call.isBusy ? 'Running…' : 'Run'}
          </button>
          <CopyCurl request={request} />
        </div>
      </form>
      <Notice tone="bad">{call.error}</Notice>
      <Notice tone="good">{result && `Done at ${formatTime(result.time)}.`}</Notice>
      {result?.output && (
        <section class="card padded" aria-label="Output">
          <Output value={result.output} />
        </section>
      )}
      {isAsking && (
        <Dialog
          title={`Run ${name}?`}
          onClose={() => setAsking(false)}
          buttons={
            <button class="danger" onClick={call.run}>
              Run it
            </button>
          }
        >
          <p>{operation.description}</p>
          <p>It takes effect at once, and is not staged.</p>
        </Dialog>
      )}
    </>
  );
}

/** Its module keeps it from ordinary users (RFC 8341 3.5.1), and it is not called for an answer. */
const isDrastic = ({ extensions, output }: OperationSchema) =>
  extensions.some(({ name }) => name === 'default-deny-all') &&
  output.dataChildren.every(({ kind }) => kind === 'leaf');
