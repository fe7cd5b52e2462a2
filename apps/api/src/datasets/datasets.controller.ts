import { readLimits } from '@gosset/data/read';
import { DatasetRepository, type DatasetVersionEntity } from '@gosset/platform';
import { Controller, Param, Put, Req } from '@nestjs/common';
import { ApiOperation, ApiTags } from '@nestjs/swagger';
import type { Request } from 'express';
import { z } from 'zod';
import { readBody } from '../http/read-body';
import { TakesFile } from '../http/schemas';

const schema = z.string().regex(/^\w[\w.-]{0,99}$/, 'use letters, digits, dots and dashes');

@ApiTags('datasets')
@Controller('v1/datasets')
export class DatasetsController {
  constructor(private readonly datasets: DatasetRepository) {}

  @Put(':name')
  @ApiOperation({ summary: "Stores a file as a dataset's next version." })
  @TakesFile()
  async put(@Param('name', { schema }) name: string, @Req() request: Request): Promise<DatasetVersionEntity> {
    return this.datasets.put(name, await readBody(request, readLimits.fileBytes));
  }
}
