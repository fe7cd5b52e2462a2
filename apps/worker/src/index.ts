export { ThreadPool } from './thread-pool';
export { Worker, WorkerModule } from './worker.module';
