import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { bundleServer } from './build/bundle-server.mjs';
import { bundleWeb } from './build/bundle-web.mjs';
import { writeBuildInfo } from './build/build-info.mjs';
import { compileKernels } from './build/kernels.mjs';

process.chdir(join(import.meta.dirname, '..'));

await rm('dist', { recursive: true, force: true });
await compileKernels();
await writeBuildInfo();
await bundleServer();
// Slow, and of use only to the installed package.
if (process.argv.includes('--types')) await (await import('./build/bundle-types.mjs')).bundleTypes();
await bundleWeb();
