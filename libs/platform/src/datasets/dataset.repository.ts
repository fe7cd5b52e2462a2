import { Injectable } from '@nestjs/common';
import { Database } from '../database/database';
import { ContentRepository } from './content.repository';
import { DatasetVersionEntity } from './dataset-version.entity';

@Injectable()
export class DatasetRepository {
  constructor(
    private readonly database: Database,
    private readonly contents: ContentRepository,
  ) {}

  /** Adds a version, unless the latest has these very bytes. */
  async put(name: string, bytes: Uint8Array): Promise<DatasetVersionEntity> {
    const hash = await this.contents.put(bytes);
    return this.database.transaction(async (transaction) => {
      await transaction.lock('catalogue');
      const versions = transaction.manager.getRepository(DatasetVersionEntity);
      const latest = await versions.findOne({ where: { name }, order: { version: 'DESC' } });
      if (latest?.hash === hash) return latest;
      return versions.save(versions.create({ name, hash, version: (latest?.version ?? 0) + 1 }));
    });
  }
}
