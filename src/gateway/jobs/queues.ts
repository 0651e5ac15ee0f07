import { Queue } from "bullmq";
import type { Redis } from "ioredis";
import { createJobRecords, type JobRecords } from "./job-records.js";
import type { PayloadCipher } from "./payload-cipher.js";

export interface Queues {
  redis: Redis;
  cipher: PayloadCipher;
  jobs: Queue;
  records: JobRecords;
  webhooks: Queue;
  close(): Promise<void>;
}

export function openQueues(redis: Redis, cipher: PayloadCipher): Queues {
  // Named after the secret, so that no worker takes a job that it could not decrypt.
  const prefix = `tiergate:queue:${cipher.digest("queues").slice(0, 12)}`;
  const open = (name: string) =>
    new Queue(name, {
      connection: redis,
      prefix,
      // Otherwise a queue that is opened while Redis is down waits for it, or is broken for good.
      skipWaitingForReady: true,
      skipVersionCheck: true,
      skipMetasUpdate: true,
      defaultJobOptions: { removeOnComplete: true, removeOnFail: true, backoff: { type: "custom" } },
    }).on("error", () => undefined);
  const jobs = open("jobs");
  const webhooks = open("webhooks");
  const close = async () => {
    await Promise.all([jobs.close(), webhooks.close()]);
  };
  return { redis, cipher, jobs, records: createJobRecords(redis, cipher), webhooks, close };
}
