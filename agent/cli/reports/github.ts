// The workflow commands of GitHub Actions, which it shows beside the lines of a pull request.
import { terminalSafe } from '../output.js';
import { type Finding, fromCheckout, type Outcome, ruleOf, sentenceOf } from './findings.js';

const escaped = (text: string, special: RegExp) =>
  terminalSafe(text.replace(special, encodeURIComponent));

function annotationOf(finding: Finding): string {
  const { file, line, column: col, severity } = finding;
  const properties = Object.entries({
    file: file && fromCheckout(file),
    line,
    col,
    title: ruleOf(finding),
  })
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${name}=${escaped(String(value), /[%\r\n:,]/g)}`);
  return `::${severity} ${properties.join()}::${escaped(sentenceOf(finding), /[%\r\n]/g)}\n`;
}

export const annotationsOf = ({ findings }: Outcome): string => findings.map(annotationOf).join('');
