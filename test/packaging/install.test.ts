import { expect, it, vi } from 'vitest';
import { lab as install } from '../labs/install.lab.js';
import { Lab, runLab } from '../labs/lab.js';
import { describeNeeding } from '../support/describe-needing.js';

describeNeeding(install.needs, 'the package', () => {
  it(
    'installs from a tarball and from git, also globally, and works',
    { timeout: 900_000 },
    async () => {
      vi.stubEnv('NODE_EXTRA_CA_CERTS', process.env.REGISTRY_CA_CERTS || undefined);
      const lines: string[] = [];
      await runLab(install, new Lab((line) => lines.push(line)));
      expect(lines.filter((line) => line.includes('ok: SIGTERM'))).toHaveLength(2);
      expect(lines.join('\n')).toContain('ok: it finds yangway/adapter');
    },
  );
});
