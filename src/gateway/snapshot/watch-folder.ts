import { once } from "node:events";
import { realpath, stat } from "node:fs/promises";
import { join, relative, resolve, sep } from "node:path";
import { type FSWatcher, watch } from "chokidar";
import { SOURCE_FOLDERS } from "./read-folder.js";

/** Long enough for a checkout's files to arrive together, short enough to reload within a second. */
const QUIET_MS = 100;
const LONGEST_WAIT_MS = 600;
const LINK_CHECK_MS = 250;

/**
 * Calls `onChange` when the prompts or configuration may have changed. Changes that come while it runs make one more
 * call. Resolves to a function that stops watching, and waits for that call.
 */
export async function watchFolder(dir: string, onChange: () => Promise<void>, onError: (error: unknown) => void) {
  const root = resolve(dir);
  const folders = SOURCE_FOLDERS.map((folder) => join(root, folder));
  let timer: NodeJS.Timeout | undefined;
  let firstEventAt: number | undefined;
  let isStopped = false;
  let handling = Promise.resolve();
  let isQueued = false;

  const handle = async () => {
    isQueued = false;
    if (!isStopped) await onChange().catch(onError);
  };

  const changed = () => {
    if (isStopped) return;
    firstEventAt ??= Date.now();
    clearTimeout(timer);
    timer = setTimeout(
      () => {
        firstEventAt = undefined;
        if (!isQueued) handling = handling.then(handle);
        isQueued = true;
      },
      Math.max(0, Math.min(QUIET_MS, firstEventAt + LONGEST_WAIT_MS - Date.now())),
    );
  };

  const start = async (): Promise<FSWatcher> => {
    const ignored = (path: string) =>
      relative(root, path)
        .split(sep)
        .some((step) => step.startsWith("."));
    const watcher = watch(folders, { ignoreInitial: true, atomic: false, ignored })
      .on("all", changed)
      .on("error", onError);
    await once(watcher, "ready").catch(onError);
    return watcher;
  };

  // A mounted or synced folder changes by swapping a link, which leaves a watcher looking at the old files.
  const links = [
    root,
    ...folders,
    ...["system", "situation", "welfare", "partials"].map((name) => join(root, "prompts", name)),
  ];
  const identify = (path: string) =>
    stat(path)
      .then(async ({ ino }) => `${await realpath(path)}:${ino}`)
      .catch(() => "");
  const readTargets = async () =>
    (await Promise.all(links.flatMap((path) => [path, join(path, "..data")]).map(identify))).join();

  let targets = await readTargets();
  let watcher = await start();
  let checking = Promise.resolve();
  const checkLinks = async () => {
    const now = await readTargets();
    if (now !== targets && !isStopped) {
      targets = now;
      await watcher.close();
      watcher = await start();
      changed();
    }
  };
  const linkTimer = setTimeout(() => {
    checking = checkLinks()
      .catch(onError)
      .finally(() => linkTimer.refresh());
  }, LINK_CHECK_MS).unref();

  return async () => {
    isStopped = true;
    await checking;
    clearTimeout(linkTimer);
    clearTimeout(timer);
    await Promise.all([watcher.close(), handling]);
  };
}
