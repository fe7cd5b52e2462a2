import { bundleScript } from './build/bundle-script.mjs';

await import(await bundleScript('bench/platform/stress.ts'));
