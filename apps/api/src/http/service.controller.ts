import { Database } from '@gosset/platform';
import { Controller, Get, ServiceUnavailableException } from '@nestjs/common';
import { ApiOperation, ApiTags, type OpenAPIObject } from '@nestjs/swagger';
import { ApiDescription } from './api-description';

@ApiTags('service')
@Controller()
export class ServiceController {
  constructor(
    private readonly database: Database,
    private readonly description: ApiDescription,
  ) {}

  @Get('health')
  @ApiOperation({ summary: 'Liveness: answers for as long as the process does.' })
  live(): { status: 'ok' } {
    return { status: 'ok' };
  }

  @Get('health/ready')
  @ApiOperation({ summary: 'Readiness: 503 while Postgres is away. The API needs no queue to take work.' })
  async ready(): Promise<{ status: 'ok' }> {
    await this.database.query('SELECT 1').catch(() => {
      throw new ServiceUnavailableException('Postgres is not available.');
    });
    return { status: 'ok' };
  }

  @Get('openapi.json')
  @ApiOperation({ summary: 'This document.' })
  openApi(): Promise<OpenAPIObject> {
    return this.description.document();
  }
}
