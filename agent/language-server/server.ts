// The Language Server Protocol, on standard input and output.
import { resolve } from 'node:path';
import {
  createConnection,
  DidChangeWatchedFilesNotification,
  type InitializeParams,
  TextDocuments,
  TextDocumentSyncKind,
} from 'vscode-languageserver/node.js';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { packageVersion } from '../version.js';
import type { Settings } from './checker.js';
import { Editor, fileOf } from './editor.js';

export interface LanguageServerOptions extends Pick<Settings, 'withShipped' | 'anchoredPatterns'> {
  readonly module?: readonly string[];
  readonly path?: readonly string[];
}

/** Relative paths are within the first folder, since an editor starts its servers anywhere. */
function settingsOf(
  { workspaceFolders, rootUri }: InitializeParams,
  options: LanguageServerOptions,
): Settings {
  const folders = (workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : [])).map(
    fileOf,
  );
  const absolute = (path: string) => resolve(folders[0] ?? '', path);
  const roots = [...folders, ...(options.path ?? []).map(absolute)];
  return { ...options, roots, modules: options.module?.map(absolute) ?? folders };
}

export function serveLanguage(options: LanguageServerOptions): void {
  const connection = createConnection(process.stdin, process.stdout);
  const documents = new TextDocuments(TextDocument);
  connection.onInitialize((parameters) => {
    const editor = new Editor(connection, documents, settingsOf(parameters, options));
    connection.onCompletion((request) => editor.complete(request));
    connection.onDefinition((request) => editor.definition(request));
    connection.onReferences((request) => editor.references(request));
    connection.onHover((request) => editor.hover(request));
    connection.onDidChangeWatchedFiles(() => editor.filesChanged());
    connection.onInitialized(() => {
      if (!parameters.capabilities.workspace?.didChangeWatchedFiles?.dynamicRegistration) return;
      const watchers = [{ globPattern: '**/*.yang' }];
      connection.client
        .register(DidChangeWatchedFilesNotification.type, { watchers })
        .catch(() => undefined);
    });
    return {
      serverInfo: { name: 'yangway', version: packageVersion() },
      capabilities: {
        textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
        completionProvider: { triggerCharacters: [':', '/', '<', '"'] },
        definitionProvider: true,
        referencesProvider: true,
        hoverProvider: true,
      },
    };
  });
  documents.listen(connection);
  connection.listen();
}
