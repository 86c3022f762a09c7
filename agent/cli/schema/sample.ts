import { joinPieces } from '../../../yang/codec/print.js';
import { writeTree } from '../../../yang/document/convert-file.js';
import type { DataFormat } from '../../../yang/document/kinds.js';
import { sampleOf, type SampleScope } from '../../../yang/sample/sample.js';
import { warn } from '../load-modules.js';
import { report } from '../report.js';
import { printFromSchema, type PrintOptions } from './print-from-schema.js';

export interface SampleCommandOptions extends PrintOptions, SampleScope {
  readonly to?: DataFormat;
}

export function sample(modules: readonly string[], options: SampleCommandOptions): void {
  const { to = options.format === 'yaml' ? 'yaml' : 'json' } = options;
  printFromSchema(modules, options, (schema) => {
    const tree = sampleOf(schema, options);
    const warnings = tree.faults.map((fault) => ({
      ...fault,
      message: `The sample is not valid yet. ${fault.message}`,
    }));
    report([], { warnings });
    if (tree.wantedModules.length > 0) {
      warn(
        `Nodes are left out for want of identities. Name these modules too: ${tree.wantedModules.join(' ')}`,
      );
    }
    return joinPieces(writeTree(schema, tree, to));
  });
}
