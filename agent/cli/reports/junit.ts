// JUnit XML, as Jenkins and GitLab take it: a test case for each file.
import { escapeText, formatAttribute } from '../../../yang/xml/escape.js';
import { terminalSafe } from '../output.js';
import { type Finding, fromCheckout, type Outcome, ruleOf, sentenceOf } from './findings.js';

const OF_NO_FILE = 'yangway';

/** XML 1.0 2.2 has no way to write these, nor most controls. */
const legal = (text: string) => terminalSafe(text).replace(/[\p{Cs}\ufffe\uffff]/gu, '\ufffd');
const attribute = (name: string, text: string) => formatAttribute(name, legal(text));

export function junitOf({ findings, files }: Outcome): string {
  const byFile = new Map(files.map((file) => [fromCheckout(file), [] as Finding[]]));
  for (const finding of findings) {
    const name = finding.file === undefined ? OF_NO_FILE : fromCheckout(finding.file);
    if (!byFile.get(name)?.push(finding)) byFile.set(name, [finding]);
  }
  const failures = [...byFile.values()].filter((own) => own.some(isError)).length;
  const counts = `name="yangway" tests="${byFile.size}" failures="${failures}" errors="0"`;
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites ${counts}>`,
    `  <testsuite ${counts}>`,
    ...[...byFile].flatMap(([name, own]) => testCase(name, own)),
    '  </testsuite>',
    '</testsuites>\n',
  ].join('\n');
}

const isError = ({ severity }: Finding) => severity === 'error';

/** Most readers show only one `failure` of a case, so that one lists every error. */
function testCase(name: string, findings: readonly Finding[]): string[] {
  const start = `    <testcase classname="yangway"${attribute('name', name)}${attribute('file', name)}`;
  if (findings.length === 0) return [`${start}/>`];
  const errors = findings.filter(isError);
  const warnings = findings.filter((each) => !isError(each));
  const lines = [`${start}>`];
  if (errors[0]) {
    const attributes =
      attribute('type', ruleOf(errors[0])) + attribute('message', errors[0].message);
    lines.push(`      <failure${attributes}>${listing(name, errors)}</failure>`);
  }
  if (warnings[0]) lines.push(`      <system-out>${listing(name, warnings)}</system-out>`);
  return [...lines, '    </testcase>'];
}

function listing(name: string, findings: readonly Finding[]): string {
  const lines = findings.flatMap((finding) => {
    const place = finding.line ? `${name}:${finding.line}:${finding.column}: ` : '';
    return `${place}${finding.severity}: ${sentenceOf(finding)}`.split('\n');
  });
  return escapeText(lines.map(legal).join('\n'));
}
