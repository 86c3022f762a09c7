// An editor's end of the Language Server Protocol, on the real command.
import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { CLI } from './needs.js';

type Json = ReturnType<typeof JSON.parse>;

export class TestEditor {
  private readonly child;
  private readonly waiting = new Map<number | string, (message: Json) => void>();
  private readonly open = new Set<string>();
  private serial = 0;

  constructor(
    private readonly folder: string,
    ...args: string[]
  ) {
    this.child = spawn(process.execPath, [CLI, 'language-server', '--stdio', ...args], {
      stdio: ['pipe', 'pipe', 'inherit'],
    });
    let pending = Buffer.alloc(0);
    this.child.stdout.on('data', (bytes: Buffer) => {
      pending = Buffer.concat([pending, bytes]);
      for (
        let header;
        (header = /^Content-Length: (\d+)\r\n\r\n/.exec(pending.toString('latin1', 0, 40)));
      ) {
        const end = header[0].length + Number(header[1]);
        if (pending.length < end) return;
        const message = JSON.parse(pending.toString('utf8', header[0].length, end));
        pending = pending.subarray(end);
        this.waiting.get(message.id ?? `version ${message.params?.version}`)?.(message);
      }
    });
  }

  uriOf = (name: string) => pathToFileURL(join(this.folder, name)).href;

  async initialize() {
    const { capabilities } = await this.request('initialize', {
      processId: null,
      rootUri: pathToFileURL(this.folder).href,
      capabilities: {},
    });
    this.send({ method: 'initialized', params: {} });
    return capabilities;
  }

  /** Opens or replaces a document. Resolves with its diagnostics. */
  type(name: string, text: string): Promise<Json[]> {
    const textDocument = { uri: this.uriOf(name), version: ++this.serial };
    const params = this.open.has(name)
      ? { textDocument, contentChanges: [{ text }] }
      : { textDocument: { ...textDocument, languageId: name.split('.').at(-1), text } };
    this.send({ method: `textDocument/${this.open.has(name) ? 'didChange' : 'didOpen'}`, params });
    this.open.add(name);
    return new Promise((done) =>
      this.waiting.set(`version ${this.serial}`, ({ params }) => done(params.diagnostics)),
    );
  }

  /** Types the text, and asks at the place where it has `‸`. */
  ask(method: string, name: string, text: string, more?: object): Promise<Json> {
    const lines = text.slice(0, text.indexOf('‸')).split('\n');
    void this.type(name, text.replace('‸', ''));
    const position = { line: lines.length - 1, character: lines.at(-1)!.length };
    return this.request(`textDocument/${method}`, {
      textDocument: { uri: this.uriOf(name) },
      position,
      ...more,
    });
  }

  close(name: string) {
    this.open.delete(name);
    this.send({
      method: 'textDocument/didClose',
      params: { textDocument: { uri: this.uriOf(name) } },
    });
  }

  /** Resolves with the exit status. */
  async quit(): Promise<number | null> {
    await this.request('shutdown');
    this.send({ method: 'exit' });
    return new Promise((done) => this.child.on('exit', done));
  }

  private request(method: string, params?: object): Promise<Json> {
    const id = ++this.serial;
    this.send({ id, method, params });
    return new Promise((resolve, reject) =>
      this.waiting.set(id, ({ result, error }) =>
        error ? reject(new Error(error.message)) : resolve(result),
      ),
    );
  }

  private send(message: object) {
    const body = JSON.stringify({ jsonrpc: '2.0', ...message });
    this.child.stdin.write(`Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`);
  }
}
