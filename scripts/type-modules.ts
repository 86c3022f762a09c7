import { readdirSync, readFileSync } from 'node:fs';
import { format, resolveConfig } from 'prettier';
import { packagePath } from '../yang/files/package-root.js';

export const TYPE_MODULES_FILE = packagePath('yang/type-modules.generated.ts');

/** `compileModel` reads no file, so it carries the texts of the modules that most others import. */
export async function typeModulesSource(): Promise<string> {
  const members = readdirSync(packagePath('yang/modules'))
    .filter((file) => /^ietf-(inet|yang)-types@/.test(file))
    .map((file) => {
      const text = readFileSync(packagePath('yang/modules', file), 'utf8');
      return `'${file.split('@')[0]}': ${JSON.stringify({ file, text })},`;
    });
  const source = `// Copied from yang/modules by \`npm run generate\`. Edit the modules and not this file.
    export const TYPE_MODULES = {\n${members.join('\n')}};`;
  return format(source, { ...(await resolveConfig(TYPE_MODULES_FILE)), parser: 'typescript' });
}
