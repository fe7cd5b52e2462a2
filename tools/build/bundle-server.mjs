import { transformFile } from '@swc/core';
import { build } from 'esbuild';
import { createHash } from 'node:crypto';
import { readFile, writeFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { writeLicences } from './licences.mjs';

const library = 'libs/public-api/src/index.ts';

/** Plain ES modules. */
const modules = {
  index: library,
  supervisor: 'libs/platform/src/embedded/supervisor.ts',
  'load-program': 'apps/cli/src/load-program.ts',
};

/**
 * What every run waits for. Each is one CommonJS script, since Node 20 can cache the compiled code of nothing
 * else. `preload` names what it imports later, to have that in the cache too.
 */
const scripts = {
  cli: { entries: { cli: 'apps/cli/src/main.ts' }, preload: [] },
  threads: {
    entries: {
      thread: 'apps/worker/src/thread.ts',
      'api-thread': 'apps/api/src/threads/api-thread.ts',
      'isolated-process': 'apps/worker/src/isolated-process.ts',
    },
    preload: ['@gosset/report', '@gosset/data/read'],
  },
};

/**
 * Other packages are bundled too, since finding and reading their thousands of files is most of a start.
 * These stay outside: they load files that lie beside them, are CommonJS behind an `import()` (which would
 * lose its named exports), or are optional parts that Gosset does not use.
 */
const external = [
  'piscina',
  'prom-client',
  'cbor-extract',
  'msgpackr-extract',
  'swagger-ui-dist',
  '@bull-board/*',
  'class-transformer',
  'class-validator',
  '@nestjs/microservices',
  '@nestjs/websockets',
  '@fastify/*',
  'pg-native',
];

const requireShim = `import { createRequire as __createRequire } from 'node:module';
const require = __createRequire(import.meta.url);`;

/** esbuild drops the decorator metadata that Nest and TypeORM read, so swc compiles those projects. */
const decoratorMetadata = {
  name: 'decorator-metadata',
  setup(bundler) {
    bundler.onLoad(
      { filter: /(apps[\\/](api|worker|cli)|libs[\\/]platform)[\\/].*\.ts$/ },
      async ({ path }) => {
        const { code } = await transformFile(path, {
          swcrc: false,
          jsc: {
            target: 'es2022',
            parser: { syntax: 'typescript', decorators: true },
            transform: { legacyDecorator: true, decoratorMetadata: true, useDefineForClassFields: false },
          },
        });
        // The metadata would take Express's types for the globals of `fetch`, and so load all of that.
        const contents = code.replace(/typeof (Request|Response) === "undefined" \? Object : \w+/g, 'Object');
        return { contents, loader: 'js' };
      },
    );
  },
};

/** What Nest does as it loads, for features that Gosset does not use. A line that no longer matches only costs time. */
const unusedLines = {
  // A second copy of TypeORM, from node_modules.
  'typeorm-compat.js': /^const require = .*$/m,
  // All of `fetch`, for the console logger's list of classes.
  'redact.util.js': /^ {4}(Headers|FormData),$/gm,
};

/** Also leaves out the drivers of TypeORM's 16 other databases. */
const withoutUnusedCode = {
  name: 'without-unused-code',
  setup(bundler) {
    bundler.onResolve({ filter: /^\.\/[\w-]+\/\w+Driver$/ }, ({ path, importer }) =>
      importer.endsWith('DriverFactory.js') && !path.startsWith('./postgres/')
        ? { path, namespace: 'unused' }
        : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: 'unused' }, () => ({ contents: 'module.exports = {};' }));
    bundler.onLoad({ filter: /@nestjs.*[\\/](typeorm-compat|redact\.util)\.js$/ }, async ({ path }) => ({
      contents: (await readFile(path, 'utf8')).replace(unusedLines[basename(path)], ''),
    }));
  },
};

/** The commands without their actions, which are all behind an `import()`. */
const withoutActions = {
  name: 'without-actions',
  setup(bundler) {
    bundler.onResolve({ filter: /./ }, ({ kind }) =>
      kind === 'dynamic-import' ? { external: true } : undefined,
    );
  },
};

const common = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  external,
  metafile: true,
  plugins: [decoratorMetadata, withoutUnusedCode],
  logLevel: 'warning',
};

export async function bundleServer() {
  const results = await Promise.all([
    bundleModules(),
    bundleHelp(),
    ...Object.entries(scripts).map(bundleScript),
  ]);
  const names = results[0].outputs['dist/index.js'].exports;
  const source = `export const { ${names.join(', ')} } = globalThis[Symbol.for('gosset.library')].load();\n`;
  await writeFile('dist/plugin-library.js', source);
  await writeLicences(
    results.flatMap(({ inputs }) => Object.keys(inputs)),
    'dist/THIRD-PARTY-LICENCES.txt',
  );
}

async function bundleModules() {
  const { metafile } = await build({
    ...common,
    entryPoints: modules,
    outdir: 'dist',
    splitting: true,
    sourcemap: true,
    sourcesContent: false,
    format: 'esm',
    banner: { js: requireShim },
    define: { __dirname: 'import.meta.dirname', __filename: 'import.meta.filename' },
  });
  return metafile;
}

async function bundleHelp() {
  const entryPoints = [scripts.cli.entries.cli];
  const options = {
    entryPoints,
    outfile: 'dist/help.js',
    format: 'esm',
    banner: { js: requireShim },
    plugins: [withoutActions],
  };
  return (await build({ ...common, ...options })).metafile;
}

/** Writes the script, and for each entry the small ES module by which Node or Piscina starts it. */
async function bundleScript([name, { entries, preload }]) {
  const loaders = Object.entries(entries).map(([entry, path]) => `'${entry}': () => require('./${path}')`);
  const contents = `
    export const entries = { ${loaders} };
    export const loadLibrary = () => require('./${library}');
    export const preload = () => [${preload.map((path) => `require('${path}')`)}];`;
  const outfile = `dist/${name}.cjs`;
  const { metafile } = await build({
    ...common,
    stdin: { contents, resolveDir: '.' },
    outfile,
    format: 'cjs',
    banner: { js: '"use strict";' },
    minifyWhitespace: true,
    legalComments: 'none',
    lineLimit: 500,
    supported: { 'dynamic-import': false },
    define: {
      'import.meta.url': '__url',
      'import.meta.dirname': '__dirname',
      // As on Node 22. Without it, pg loads all of `fetch` to learn whether it runs on Cloudflare.
      navigator: '{ "userAgent": "Node.js" }',
      // A job is only an id, which native code would not unpack any sooner.
      'process.env.MSGPACKR_NATIVE_ACCELERATION_DISABLED': '"true"',
      // Loading this native code takes each thread as long as it would save on 40,000 outcomes.
      'process.env.CBOR_NATIVE_ACCELERATION_DISABLED': '"true"',
    },
  });
  const script = toAscii(await readFile(outfile, 'utf8'));
  await writeFile(outfile, script);
  const hash = createHash('sha256').update(script).digest('hex').slice(0, 16);
  for (const [entry, path] of Object.entries(entries)) {
    const exports = (await exportsOf(path)).map((each) =>
      each === 'default' ? 'export default entry.default;' : `export const { ${each} } = entry;`,
    );
    const start = `const entry = loadProgram('${name}', '${hash}', '${entry}');`;
    const lines = ["import { loadProgram } from './load-program.js';", start, ...exports];
    await writeFile(`dist/${entry}.js`, `${lines.join('\n')}\n`);
  }
  return metafile;
}

/**
 * esbuild escapes all but regular expressions and raw templates. One wide character doubles the memory that each
 * thread keeps the script in. An escape means the same in a pattern, so a raw template must hold only a pattern.
 */
function toAscii(script) {
  return script.replace(/[^\0-\x7f]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

async function exportsOf(entry) {
  const { metafile } = await build({ entryPoints: [entry], format: 'esm', write: false, metafile: true });
  return Object.values(metafile.outputs)[0].exports;
}
