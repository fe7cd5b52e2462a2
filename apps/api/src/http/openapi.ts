import { buildInfo, type Catalogue } from '@gosset/experiment';
import type { INestApplication } from '@nestjs/common';
import { DocumentBuilder, type OpenAPIObject, SwaggerModule } from '@nestjs/swagger';
import { z } from 'zod';
import { components, schemaRef } from './schemas';

export function describeApi(app: INestApplication, { models, generators }: Catalogue): OpenAPIObject {
  const outline = new DocumentBuilder()
    .setOpenAPIVersion('3.1.0')
    .setTitle('Gosset')
    .setDescription('Simulation studies, model comparison and scheduled re-estimation.')
    .setVersion(buildInfo.version)
    .addBearerAuth({ type: 'http', scheme: 'bearer', bearerFormat: 'An API token' })
    .addSecurityRequirements('bearer')
    .addGlobalResponse({
      status: 'default',
      description: 'Problem details, as in RFC 9457.',
      content: { 'application/problem+json': { schema: schemaRef('Problem') } },
    })
    .build();
  const document = SwaggerModule.createDocument(app, outline);
  const schemas = Object.fromEntries([
    ...Object.entries(components).map(([name, schema]) => [name, z.toJSONSchema(schema, { io: 'input' })]),
    ...models.map(({ name, params }) => [`model.${name}`, params]),
    ...generators.map(({ name, params }) => [`generator.${name}`, params]),
  ]);
  return {
    ...document,
    components: { ...document.components, schemas: { ...document.components?.schemas, ...schemas } },
  };
}
