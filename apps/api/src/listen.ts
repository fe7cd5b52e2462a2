import type { AddressInfo } from 'node:net';
import { InputError } from '@gosset/data';
import { validate } from '@gosset/experiment';
import { Logger, packagePath, reasonOf, SetupError } from '@gosset/platform';
import type { ArgumentMetadata, DynamicModule, LoggerService } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter, type NestExpressApplication } from '@nestjs/platform-express';
import type { NextFunction, Request, Response } from 'express';
import type { z } from 'zod';
import { ApiDescription } from './http/api-description';
import { ProblemFilter } from './http/problem.filter';
import { ApiOptions } from './options';

const CONTENT_POLICY = "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'";

/** `root` imports `ApiModule`, and whatever else the process runs. */
export async function createApi(root: DynamicModule, logger: LoggerService): Promise<NestExpressApplication> {
  const options = { logger, bodyParser: false, abortOnError: false, forceCloseConnections: true };
  const app = await NestFactory.create<NestExpressApplication>(root, new ExpressAdapter(), options);
  app.disable('x-powered-by').disable('etag');
  app.use(secureHeaders);
  app.useStaticAssets(packagePath('dist', 'web'));
  app.useGlobalFilters(new ProblemFilter(app.get(Logger)));
  app.useGlobalPipes({ transform: validateParameter });
  app.get(ApiDescription).app = app;
  return app;
}

/** Returns the address that it listens on. */
export async function listen(app: NestExpressApplication): Promise<string> {
  const { host, port } = app.get(ApiOptions);
  await app.init();
  const server = app.getHttpServer();
  await new Promise<void>((resolve, reject) =>
    server.once('error', reject).listen(port, host, resolve),
  ).catch((error: unknown) => {
    throw new SetupError(
      `Cannot listen on ${host}:${port} (${reasonOf(error)}). Choose another --port or --host.`,
    );
  });
  return `http://${host.includes(':') ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`;
}

function secureHeaders(_request: Request, response: Response, next: NextFunction): void {
  response.set({ 'Content-Security-Policy': CONTENT_POLICY, 'X-Content-Type-Options': 'nosniff' });
  next();
}

/** Checks a parameter that has a Zod schema, in the same words as a spec's keys. */
function validateParameter(value: unknown, { schema, data }: ArgumentMetadata): unknown {
  try {
    return schema ? validate(schema as z.ZodType, value) : value;
  } catch (error) {
    throw error instanceof InputError ? error.under(data ?? '') : error;
  }
}
