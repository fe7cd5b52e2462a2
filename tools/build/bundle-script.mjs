import { build } from 'esbuild';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

/** Bundles a TypeScript file of the workspace into results/, and returns the URL by which to import it. */
export async function bundleScript(entry) {
  process.chdir(join(import.meta.dirname, '..', '..'));
  const outfile = join('results', entry.replace(/\.ts$/, '.mjs'));
  await build({
    entryPoints: [entry],
    outfile,
    bundle: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    packages: 'external',
    logLevel: 'warning',
  });
  return pathToFileURL(outfile).href;
}
