import { bundleScript } from './build/bundle-script.mjs';

await bundleScript('bench/platform/bare-thread.ts');
await import(await bundleScript('bench/main.ts'));
