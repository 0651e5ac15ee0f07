import type { IncomingHttpHeaders } from "node:http";
import type { Dispatcher } from "undici";
import { parseJson } from "../../platform/json.js";
import { VendorFault } from "./vendor-fault.js";

const MAX_BODY_BYTES = 8 * 2 ** 20;
/** The SDKs search an unfinished event again with every chunk, so this also bounds their work. */
const MAX_EVENT_BYTES = 4 * 2 ** 20;
const READ_AHEAD_BYTES = 16 * 2 ** 10;

export interface Transport {
  pool: Dispatcher;
  nextBatch(): Promise<void>;
}

/**
 * One HTTP request to a vendor, straight on an undici pool. It follows no redirect, bounds the body and reads a stream
 * no faster than it is used. It has the members of a fetch `Response` that the SDKs read, and is much cheaper.
 */
export class Exchange implements Dispatcher.DispatchHandler {
  /** Zero until the headers have come. */
  status = 0;
  headers: IncomingHttpHeaders = {};
  /** Why it stopped. The SDKs wrap or swallow errors, so the first cause is kept here. */
  failure: Error | undefined;

  readonly #pool: Dispatcher;
  readonly #nextBatch: Transport["nextBatch"];
  #controller: Dispatcher.DispatchController | undefined;
  #unread: Buffer[] = [];
  #unreadBytes = 0;
  #eventBytes = 0;
  #bytesLeft: number;
  #streaming = false;
  #ended = false;
  #wake: (() => void) | undefined;

  constructor({ pool, nextBatch }: Transport, maxStreamBytes = MAX_BODY_BYTES) {
    this.#pool = pool;
    this.#nextBatch = nextBatch;
    this.#bytesLeft = maxStreamBytes;
  }

  get ok(): boolean {
    return this.status >= 200 && this.status < 300;
  }

  /** The request was written to a connection, so the vendor may bill it. */
  get sent(): boolean {
    return this.#controller !== undefined;
  }

  get isJson(): boolean {
    return this.headers["content-type"]?.includes("json") === true;
  }

  /** Resolves when the headers have come. */
  async post(path: string, headers: Record<string, string>, body: string): Promise<void> {
    if (!this.failure) this.#pool.dispatch({ method: "POST", path, headers, body }, this);
    while (this.status === 0) await this.#nextChange();
    await this.#nextBatch();
  }

  async text(): Promise<string> {
    while (!this.#ended) await this.#nextChange();
    const text = this.#take().toString();
    return text.startsWith("\uFEFF") ? text.slice(1) : text;
  }

  async json(): Promise<unknown> {
    return parseJson(await this.text());
  }

  /** What arrived before a failure is still given. */
  async *chunks(): AsyncGenerator<Buffer> {
    this.#streaming = true;
    while (this.#unreadBytes > 0 || !this.#ended) {
      if (this.#unreadBytes === 0) {
        await this.#nextChange();
        continue;
      }
      this.#eventBytes += this.#unreadBytes;
      if (this.#eventBytes > MAX_EVENT_BYTES) throw new VendorFault("oversized");
      yield this.#take();
      if (!this.#ended && !this.failure) this.#controller?.resume();
    }
  }

  /** Restarts the count of bytes towards the limit on one event. */
  eventRead(): void {
    this.#eventBytes = 0;
  }

  /** Drops the connection, unless the reply has already ended. */
  abort(reason: Error): void {
    if (this.#ended || this.failure) return;
    this.failure = reason;
    this.#controller?.abort(reason);
    this.#notify();
  }

  onRequestStart(controller: Dispatcher.DispatchController): void {
    if (this.failure) controller.abort(this.failure);
    else this.#controller = controller;
  }

  onResponseStart(_controller: unknown, status: number, headers: IncomingHttpHeaders): void {
    if (status < 200) return;
    this.status = status;
    this.headers = headers;
    this.#notify();
  }

  onResponseData(controller: Dispatcher.DispatchController, chunk: Buffer): void {
    this.#bytesLeft -= chunk.length;
    if (this.#bytesLeft < 0 || this.#unreadBytes > MAX_BODY_BYTES) {
      this.abort(new VendorFault("oversized"));
      return;
    }
    this.#unread.push(chunk);
    this.#unreadBytes += chunk.length;
    if (this.#streaming && this.#unreadBytes > READ_AHEAD_BYTES) controller.pause();
    this.#notify();
  }

  onResponseEnd(): void {
    this.#ended = !this.failure;
    this.#notify();
  }

  onResponseError(_controller: unknown, error: NodeJS.ErrnoException): void {
    this.failure ??= new VendorFault(this.sent ? "broken" : "unreachable", error.code);
    this.#notify();
  }

  #notify(): void {
    this.#wake?.();
    this.#wake = undefined;
  }

  #nextChange(): Promise<void> {
    if (this.failure) return Promise.reject(this.failure);
    return new Promise((resolve) => {
      this.#wake = resolve;
    });
  }

  #take(): Buffer {
    const bytes = (this.#unread.length === 1 && this.#unread[0]) || Buffer.concat(this.#unread);
    this.#unread = [];
    this.#unreadBytes = 0;
    return bytes;
  }
}
