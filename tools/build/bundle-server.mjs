import { transformFile } from '@swc/core';
import { build } from 'esbuild';
import { existsSync } from 'node:fs';

const entryPoints = {
  cli: 'apps/cli/src/main.ts',
  thread: 'apps/worker/src/thread.ts',
  desk: 'apps/api/src/desk/desk-thread.ts',
  supervisor: 'libs/platform/src/embedded/supervisor.ts',
  index: 'libs/library/src/index.ts',
};

/** esbuild drops the decorator metadata that Nest and TypeORM read, so swc compiles those projects. */
const decoratorMetadata = {
  name: 'decorator-metadata',
  setup(bundler) {
    bundler.onLoad(
      { filter: /(apps[\\/](api|worker|cli)|libs[\\/]platform)[\\/].*\.ts$/ },
      async ({ path }) => {
        const { code } = await transformFile(path, {
          swcrc: false,
          sourceMaps: 'inline',
          jsc: {
            target: 'es2022',
            parser: { syntax: 'typescript', decorators: true },
            transform: { legacyDecorator: true, decoratorMetadata: true, useDefineForClassFields: false },
          },
        });
        return { contents: code, loader: 'js' };
      },
    );
  },
};

export async function bundleServer() {
  await build({
    entryPoints: Object.fromEntries(Object.entries(entryPoints).filter(([, file]) => existsSync(file))),
    outdir: 'dist',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    packages: 'external',
    keepNames: true,
    sourcemap: true,
    plugins: [decoratorMetadata],
    logLevel: 'warning',
  });
}
