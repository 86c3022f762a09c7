// SARIF 2.1.0, as GitHub's and Azure's code scanning take it.
import { isAbsolute } from 'node:path';
import { pathToFileURL } from 'node:url';
import { packageVersion } from '../../version.js';
import { type Finding, fromCheckout, type Outcome, ruleOf, sentenceOf } from './findings.js';

export function sarifOf({ findings, files, isComplete }: Outcome): object {
  const rules = [...new Set(findings.map(ruleOf))];
  const driver = { name: 'yangway', version: packageVersion(), rules: rules.map((id) => ({ id })) };
  const results = findings.map((finding) => ({
    ruleId: ruleOf(finding),
    ruleIndex: rules.indexOf(ruleOf(finding)),
    level: finding.severity,
    message: { text: sentenceOf(finding) },
    locations: locationsOf(finding, files[0]),
  }));
  const invocations = [{ executionSuccessful: isComplete }];
  return {
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [{ tool: { driver }, invocations, columnKind: 'utf16CodeUnits', results }],
  };
}

/** GitHub refuses a whole log for one result that is in no file. */
function locationsOf({ file, line, column, path }: Finding, firstFile: string | undefined) {
  const name = file ?? firstFile;
  if (name === undefined) return undefined;
  const region = line === undefined ? undefined : { startLine: line, startColumn: column };
  return [
    {
      physicalLocation: { artifactLocation: { uri: uriOf(fromCheckout(name)) }, region },
      logicalLocations: path ? [{ fullyQualifiedName: path }] : undefined,
    },
  ];
}

const uriOf = (path: string) =>
  isAbsolute(path) ? pathToFileURL(path).href : path.split('/').map(encodeURIComponent).join('/');
