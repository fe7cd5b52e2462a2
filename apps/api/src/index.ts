export { ApiModule } from './api.module';
export { createApi, listen } from './listen';
export type { ApiOptions } from './options';
