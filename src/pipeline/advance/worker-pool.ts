import { Piscina } from 'piscina';
import { packageFile } from '../../package-file.js';
import type { Task, TaskResult } from './task.js';

/** Worker threads, started when there is work. One that dies fails its task and is replaced. */
export class WorkerPool {
  private pool: Piscina<Task, TaskResult> | undefined;
  private closed = false;

  constructor(readonly size: number) {}

  run(task: Task): Promise<TaskResult> {
    if (this.closed) return Promise.reject(new Error('the run is stopping'));
    if (!this.pool) {
      this.pool = new Piscina({
        filename: packageFile('dist/pipeline/advance/worker.js'),
        minThreads: 0,
        maxThreads: this.size,
        idleTimeout: 60_000,
        recordTiming: false,
      });
      // An idle thread that dies has no task to fail, and the next task gets a new one.
      this.pool.on('error', () => undefined);
    }
    return this.pool.run(task);
  }

  /** Fails the tasks under way, which rolls their transactions back. */
  async close(): Promise<void> {
    this.closed = true;
    await this.pool?.destroy();
  }
}
