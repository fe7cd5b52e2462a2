// Lets `npm start` and `npm test` work in a fresh clone, and keeps them from running a stale build.
import { execSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

const root = join(import.meta.dirname, '..');
const run = (command) => execSync(command, { cwd: root, stdio: 'inherit' });
const modified = (path) => statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

function isStale() {
  const built = modified('dist/cli.js');
  return ['apps', 'libs', 'tools', 'examples'].some((folder) =>
    readdirSync(join(root, folder), { recursive: true }).some(
      (file) => /(?<!\.spec)\.\w+$/.test(file) && modified(join(folder, file)) > built,
    ),
  );
}

if (!existsSync(join(root, 'node_modules/esbuild'))) run('npm ci --include=dev');
else if (isStale()) run('npm run --silent build');
