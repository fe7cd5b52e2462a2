import assert from 'node:assert/strict';
import { median } from '@gosset/stats';
import { Sandbox } from '@gosset/test/sandbox';
import { elapsedMs, repeated } from './clock';
import { studySpec } from './outlier-study';

/** Each warm run starts and stops Postgres, computes, and writes its report. */
export async function startUp(): Promise<void> {
  const sandbox = new Sandbox();
  const seconds = async (args: string[]): Promise<number> =>
    (await elapsedMs(async () => assert.equal((await sandbox.run(args)).code, 0))) / 1000;
  try {
    const run = ['run', sandbox.write('tiny.json', studySpec(10)), '--fresh'];
    console.log(`The first run in a new home: ${(await seconds(run)).toFixed(2)} s`);
    console.log(`A warm run, median of 5: ${median(await repeated(5, () => seconds(run))).toFixed(2)} s`);
    console.log(`--help, median of 5: ${median(await repeated(5, () => seconds(['--help']))).toFixed(2)} s`);
  } finally {
    await sandbox.close();
  }
}
