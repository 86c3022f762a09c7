// The open documents of one editor, and what is answered about them.
import { resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import {
  CompletionItemKind,
  type Connection,
  type Location,
  type ReferenceParams,
  type TextDocumentPositionParams,
  type TextDocuments,
} from 'vscode-languageserver/node.js';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { messageOf } from '../../yang/error.js';
import { CheckerThread } from './checker-thread.js';
import type { Settings, Task } from './checker.js';
import type { DataFormat } from './data/position.js';
import { CheckQueue, diagnosticsOf } from './diagnostics.js';
import { completeModule } from './modules/completion.js';
import {
  definitionAt,
  hoverOf,
  referencesTo,
  type Span,
  spanOfName,
} from './modules/navigation.js';
import { childrenNamed } from './modules/sketch.js';
import { Workspace } from './modules/workspace.js';

const KINDS = {
  keyword: CompletionItemKind.Keyword,
  name: CompletionItemKind.Field,
  value: CompletionItemKind.Value,
};

/** A buffer that was never saved has no file. */
export const fileOf = (uri: string): string =>
  uri.startsWith('file:') ? fileURLToPath(uri) : resolve(encodeURIComponent(uri));

function formatOf({ uri, languageId }: TextDocument): DataFormat | 'yang' | undefined {
  const names = [/\.(\w+)$/.exec(uri)?.[1]?.replace(/^yml$/, 'yaml'), languageId];
  return (['yang', 'xml', 'json', 'yaml'] as const).find((format) => names.includes(format));
}

function locationOf({ source: { file, text }, start, end }: Span): Location {
  const document = TextDocument.create(pathToFileURL(file).href, 'yang', 0, text);
  return {
    uri: document.uri,
    range: { start: document.positionAt(start), end: document.positionAt(end) },
  };
}

export class Editor {
  private readonly workspace: Workspace;
  /** A module is checked at each keystroke, and the schema for data can take seconds. */
  private readonly threads: Record<'modules' | 'data', CheckerThread>;
  private readonly queues = {
    modules: new CheckQueue((uri) => this.check(uri)),
    data: new CheckQueue((uri) => this.check(uri)),
  };
  private generation = 0;

  constructor(
    private readonly connection: Connection,
    private readonly documents: TextDocuments<TextDocument>,
    settings: Settings,
  ) {
    this.workspace = new Workspace(settings.roots);
    this.threads = { modules: new CheckerThread(settings), data: new CheckerThread(settings) };
    documents.onDidOpen(() => this.workspace.refresh({ listings: true }));
    documents.onDidChangeContent(({ document }) => this.changed(document, document.getText()));
    documents.onDidSave(({ document }) => formatOf(document) === 'yang' && this.filesChanged());
    documents.onDidClose(({ document }) => {
      this.changed(document, undefined);
      void connection.sendDiagnostics({ uri: document.uri, diagnostics: [] });
    });
  }

  filesChanged(): void {
    this.workspace.refresh({ listings: true });
    this.checkAll();
  }

  async complete(parameters: TextDocumentPositionParams) {
    const { document, format, file, offset } = this.cursorOf(parameters) ?? {};
    if (!document || !format || !file || offset === undefined) return null;
    const completion =
      format === 'yang'
        ? completeModule(this.workspace, file, offset)
        : await this.threads.data.call('complete', this.taskOf(document), format, offset);
    if (!completion) return null;
    const range = { start: document.positionAt(completion.start), end: parameters.position };
    return completion.choices.map(({ kind, text, ...choice }) => ({
      ...choice,
      kind: KINDS[kind],
      textEdit: { range, newText: text ?? choice.label },
    }));
  }

  definition(parameters: TextDocumentPositionParams) {
    const definition = this.definitionOf(parameters);
    return definition ? locationOf(spanOfName(definition)) : null;
  }

  hover(parameters: TextDocumentPositionParams) {
    const definition = this.definitionOf(parameters);
    return definition
      ? { contents: { kind: 'plaintext', value: hoverOf(definition) } as const }
      : null;
  }

  references(parameters: ReferenceParams) {
    const definition = this.definitionOf(parameters);
    if (!definition) return null;
    const isItself = ({ source, start }: Span) =>
      source === definition.source && start >= definition.start && start < definition.headEnd;
    return referencesTo(this.workspace, definition)
      .filter((span) => parameters.context.includeDeclaration || !isItself(span))
      .map(locationOf);
  }

  private cursorOf({ textDocument: { uri }, position }: TextDocumentPositionParams) {
    this.workspace.refresh();
    const document = this.documents.get(uri);
    return (
      document && {
        document,
        format: formatOf(document),
        file: fileOf(uri),
        offset: document.offsetAt(position),
      }
    );
  }

  private definitionOf(parameters: TextDocumentPositionParams) {
    const cursor = this.cursorOf(parameters);
    return cursor?.format === 'yang'
      ? definitionAt(this.workspace, cursor.file, cursor.offset)
      : undefined;
  }

  private changed(document: TextDocument, text: string | undefined): void {
    const { uri } = document;
    if (formatOf(document) !== 'yang') return this.queues.data.add(uri);
    if (text === undefined) this.workspace.unsaved.delete(fileOf(uri));
    else this.workspace.unsaved.set(fileOf(uri), text);
    this.checkAll(uri);
  }

  /** Any open document may depend on the module that has changed. */
  private checkAll(...first: string[]): void {
    this.generation++;
    const all = this.documents.all();
    const urisOf = (isModule: boolean) =>
      all.filter((each) => (formatOf(each) === 'yang') === isModule).map(({ uri }) => uri);
    this.queues.modules.add(...first, ...urisOf(true));
    this.queues.data.add(...urisOf(false));
  }

  private taskOf(document: TextDocument): Task {
    const { workspace, generation } = this;
    return {
      file: fileOf(document.uri),
      text: document.getText(),
      unsaved: workspace.unsaved,
      generation,
    };
  }

  private async check(uri: string): Promise<void> {
    const document = this.documents.get(uri);
    const format = document && formatOf(document);
    if (!document || !format) return;
    const { version } = document;
    const task = this.taskOf(document);
    try {
      const verdict = await (format === 'yang'
        ? this.threads.modules.call('module', task, this.ownerOf(task.file))
        : this.threads.data.call('data', task));
      if (this.documents.get(uri)?.version !== version) return;
      await this.connection.sendDiagnostics({
        uri,
        version,
        diagnostics: diagnosticsOf(verdict, document, task.file),
      });
    } catch (error) {
      this.connection.console.error(`${task.file} could not be checked: ${messageOf(error)}`);
    }
  }

  private ownerOf(file: string): string | undefined {
    this.workspace.refresh();
    const [link] = childrenNamed(this.workspace.topOf(file).children[0], 'belongs-to');
    return link && this.workspace.targetOf(link)?.source.file;
  }
}
