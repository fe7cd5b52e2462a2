import { type DynamicModule, Module } from '@nestjs/common';
import { TokenRepository } from './access/token.repository';
import { Config } from './config';
import { Database } from './database/database';
import { ContentRepository } from './datasets/content.repository';
import { DatasetRepository } from './datasets/dataset.repository';
import { ChunkRepository } from './dispatch/chunk.repository';
import { Dispatcher } from './dispatch/dispatcher';
import { ChunkQueues, QueueBackend } from './dispatch/queues';
import { WorkerRepository } from './dispatch/worker.repository';
import { ExperimentRepository } from './experiments/experiment.repository';
import { Logger } from './logger';
import { LoadRepository } from './monitoring/load.repository';
import { Courier } from './schedules/courier';
import { DeliveryRepository } from './schedules/delivery.repository';
import { RunRepository } from './schedules/run.repository';
import { ScheduleClock } from './schedules/schedule-clock';
import { ScheduleRepository } from './schedules/schedule.repository';

/** What must be open before Nest starts. */
export interface Connections {
  readonly config: Config;
  readonly logger: Logger;
  readonly database: Database;
  readonly queueBackend: QueueBackend;
}

export async function connect(config: Config, databaseUrl: string): Promise<Connections> {
  const logger = new Logger(config.logLevel);
  const queueBackend = await QueueBackend.open(config, databaseUrl);
  return { config, logger, queueBackend, database: await Database.open(databaseUrl, config, logger) };
}

@Module({})
export class PlatformModule {
  static forRoot({ config, logger, database, queueBackend }: Connections): DynamicModule {
    const providers = [
      { provide: Config, useValue: config },
      { provide: Logger, useValue: logger },
      { provide: Database, useValue: database },
      { provide: QueueBackend, useValue: queueBackend },
      ChunkQueues,
      ChunkRepository,
      ContentRepository,
      Courier,
      DatasetRepository,
      DeliveryRepository,
      Dispatcher,
      ExperimentRepository,
      LoadRepository,
      RunRepository,
      ScheduleClock,
      ScheduleRepository,
      TokenRepository,
      WorkerRepository,
    ];
    return { module: PlatformModule, global: true, providers, exports: providers };
  }
}
