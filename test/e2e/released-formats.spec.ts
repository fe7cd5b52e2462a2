import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Sandbox } from '@gosset/test/sandbox';

// Each backup was made by a release, and the JSON beside it holds what that release answered. Neither is ever edited.
const folder = join(__dirname, '../stored');
const backups = readdirSync(folder).filter((name) => name.endsWith('.backup'));

test.each(backups)('%s opens whole', async (name) => {
  const answers = JSON.parse(readFileSync(join(folder, name.replace(/backup$/, 'json')), 'utf8'));
  const sandbox = new Sandbox();
  try {
    expect(await sandbox.run(['restore', join(folder, name)])).toMatchObject({ code: 0 });
    const { api } = await sandbox.serve(['--threads', '1']);
    for (const [route, text] of Object.entries(answers)) {
      expect(await api.text('GET', route)).toBe(text);
      if (route.endsWith('/results.csv')) {
        expect(await api.text('GET', route.replace('results.csv', 'report.html'))).toContain('<svg');
      }
    }
  } finally {
    await sandbox.close();
  }
});
