// Rewrites docs/reference from the models' own definitions.
import { execFileSync } from 'node:child_process';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

process.chdir(join(import.meta.dirname, '..'));
const models = (...args) =>
  execFileSync(process.execPath, ['bin/gosset.js', 'models', ...args], { encoding: 'utf8' });
const catalogue = JSON.parse(models('--json'));

rmSync('docs/reference', { recursive: true, force: true });
mkdirSync('docs/reference');
for (const { name } of [...catalogue.models, ...catalogue.generators]) {
  writeFileSync(`docs/reference/${name}.md`, models(name));
}
