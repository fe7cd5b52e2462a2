import { createReadStream, existsSync } from 'node:fs';
import { open, rename, rm } from 'node:fs/promises';
import { InputError } from '@gosset/data';
import { counted } from '@gosset/experiment';
import { withDatabase } from './with-database';

export async function backup(file: string, { force }: { force?: boolean }): Promise<void> {
  if (existsSync(file) && !force)
    throw new InputError(`${file} exists already; name another, or give --force`);
  const draft = `${file}.${process.pid}.part`;
  const handle = await open(draft, 'wx', 0o600).catch(({ code }: NodeJS.ErrnoException) => {
    throw new InputError(`cannot write ${file} (${code})`);
  });
  try {
    await withDatabase(async (database) => {
      const { writeBackup } = await import('@gosset/platform');
      await writeBackup(database, handle.createWriteStream({ flush: true }));
    });
    await rename(draft, file);
  } finally {
    await rm(draft, { force: true });
  }
  console.log(`Wrote ${file}.`);
}

export async function restore(file: string): Promise<void> {
  if (!existsSync(file)) throw new InputError(`${file} does not exist`);
  const { experiments, keptTokens } = await withDatabase(async (database) =>
    (await import('@gosset/platform')).restoreBackup(database, createReadStream(file)),
  );
  console.log(`Restored ${counted(experiments, 'experiment')}, with all datasets and schedules.`);
  if (keptTokens) console.log("This store's own tokens were kept, in place of the backup's.");
}
