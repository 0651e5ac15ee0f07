import { Worker } from "node:worker_threads";
import { LoadError } from "../config/problem.js";
import { GatewayError } from "../errors.js";
import type { Outcome, Request, ThreadSettings } from "./worker.js";

interface Options {
  maxThreads: number;
  /** By default 1. With `Infinity` and one thread, tasks start in the order in which they were given. */
  tasksPerThread?: number;
  /** A thread that has had no task for this long stops, and frees its memory. By default it stays. */
  idleMs?: number;
  /** Where cores are short, the request thread goes first. */
  lowPriority?: boolean;
}

interface Task extends Request {
  resolve(value: unknown): void;
  reject(error: unknown): void;
}

interface Thread {
  readonly worker: Worker;
  readonly tasks: Map<number, Task>;
  idleTimer?: NodeJS.Timeout;
}

type Functions<Module> = { [Name in keyof Module]: (...args: never[]) => unknown };

/**
 * Runs the functions that a module exports on worker threads. Arguments and results are copied as `structuredClone`
 * copies them. A thread starts when it is first needed, and an idle one does not keep the process alive. If one dies,
 * the tasks that it had begun reject, and the others get a new thread. Piscina leaves those waiting for ever, unless
 * it keeps a thread running at all times.
 */
export class ThreadPool<Module extends Functions<Module>> {
  private readonly threads = new Set<Thread>();
  private readonly queue: Task[] = [];
  private lastId = 0;

  constructor(
    private readonly module: URL,
    private readonly options: Options,
  ) {}

  /** Rejects with what the function threw. A `GatewayError` or `LoadError` stays one, and any error keeps its fields. */
  run<Name extends keyof Module & string>(
    name: Name,
    ...args: Parameters<Module[Name]>
  ): Promise<Awaited<ReturnType<Module[Name]>>> {
    return new Promise((resolve, reject) => {
      this.queue.push({ id: ++this.lastId, name, args, resolve, reject });
      this.dispatch();
    });
  }

  /** Stops the threads at once, and rejects every task that has not ended. */
  async close(): Promise<void> {
    const error = new Error("The worker threads were stopped.");
    for (const task of this.queue.splice(0)) task.reject(error);
    await Promise.all([...this.threads].map((thread) => this.stop(thread, error)));
  }

  private dispatch(): void {
    const { maxThreads, tasksPerThread = 1 } = this.options;
    for (let task = this.queue[0]; task; task = this.queue[0]) {
      const free = [...this.threads].find(({ tasks }) => tasks.size < tasksPerThread);
      if (!free && this.threads.size >= maxThreads) return;
      this.queue.shift();
      try {
        this.send(task, free ?? this.start());
      } catch (error) {
        task.reject(error);
      }
    }
  }

  private send(task: Task, { worker, tasks, idleTimer }: Thread): void {
    const { id, name, args } = task;
    worker.postMessage({ id, name, args } satisfies Request);
    tasks.set(id, task);
    clearTimeout(idleTimer);
    worker.ref();
  }

  private start(): Thread {
    const workerData: ThreadSettings = { module: this.module.href, lowPriority: this.options.lowPriority };
    const worker = new Worker(new URL("./worker.js", import.meta.url), { workerData });
    const thread: Thread = { worker, tasks: new Map() };
    worker.on("message", (outcome: Outcome) => this.settle(thread, outcome));
    worker.on("messageerror", (error) => this.stop(thread, error));
    worker.on("error", (error) => this.stop(thread, error));
    worker.on("exit", (code) => this.stop(thread, new Error(`A worker thread exited with code ${code}.`)));
    worker.unref();
    this.threads.add(thread);
    return thread;
  }

  private settle(thread: Thread, outcome: Outcome): void {
    const task = thread.tasks.get(outcome.id);
    if (!task) return;
    thread.tasks.delete(outcome.id);
    if ("value" in outcome) task.resolve(outcome.value);
    else task.reject(Object.assign(blankError(outcome.className), outcome.fields));
    this.dispatch();
    if (thread.tasks.size > 0) return;
    thread.worker.unref();
    const { idleMs } = this.options;
    if (idleMs !== undefined) thread.idleTimer = setTimeout(() => this.stop(thread), idleMs).unref();
  }

  private async stop(thread: Thread, error?: Error): Promise<void> {
    if (!this.threads.delete(thread)) return;
    for (const task of thread.tasks.values()) task.reject(error);
    thread.tasks.clear();
    this.dispatch();
    await thread.worker.terminate();
  }
}

function blankError(className: string | undefined): Error {
  if (className === GatewayError.name) return new GatewayError("INTERNAL", "");
  return className === LoadError.name ? new LoadError([]) : new Error();
}
