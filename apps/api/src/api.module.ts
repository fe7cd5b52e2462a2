import { type DynamicModule, Module } from '@nestjs/common';
import { Gate } from './access/gate';
import { CatalogueController } from './catalogue/catalogue.controller';
import { DatasetsController } from './datasets/datasets.controller';
import { DatasetsService } from './datasets/datasets.service';
import { UploadsController } from './datasets/uploads.controller';
import { Desk } from './desk/desk';
import { ExperimentsController } from './experiments/experiments.controller';
import { ExperimentsService } from './experiments/experiments.service';
import { OutputsController } from './experiments/outputs.controller';
import { OutputsService } from './experiments/outputs.service';
import { ApiDescription } from './http/api-description';
import { ServiceController } from './http/service.controller';
import { Metrics } from './monitoring/metrics';
import { MetricsController } from './monitoring/metrics.controller';
import { ApiOptions } from './options';
import { ScheduleRunner } from './schedules/schedule-runner';
import { SchedulesController } from './schedules/schedules.controller';
import { SchedulesService } from './schedules/schedules.service';

@Module({
  controllers: [
    ExperimentsController,
    OutputsController,
    UploadsController,
    DatasetsController,
    SchedulesController,
    CatalogueController,
    ServiceController,
    MetricsController,
  ],
  providers: [
    ApiDescription,
    Gate,
    Metrics,
    DatasetsService,
    ExperimentsService,
    OutputsService,
    ScheduleRunner,
    SchedulesService,
  ],
})
export class ApiModule {
  static forRoot(desk: Desk, options: ApiOptions): DynamicModule {
    const providers = [
      { provide: Desk, useValue: desk },
      { provide: ApiOptions, useValue: options },
    ];
    return { module: ApiModule, providers };
  }
}
