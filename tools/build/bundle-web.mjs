import { build } from 'esbuild';
import { cp } from 'node:fs/promises';

export async function bundleWeb() {
  await cp('apps/web/public', 'dist/web', { recursive: true });
  await build({
    entryPoints: { app: 'apps/web/src/main.tsx' },
    outdir: 'dist/web',
    bundle: true,
    format: 'esm',
    target: 'es2023',
    minify: true,
    logLevel: 'warning',
  });
}
