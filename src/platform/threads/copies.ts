/**
 * A copy from another thread has an object's fields but not its class. This puts them into `blank`, a new object of
 * that class, and does the same for each of its fields that is an instance of one of our classes.
 */
export function revive<Instance extends object>(blank: Instance, copy: Instance): Instance {
  for (const key of Object.keys(copy) as (keyof Instance)[]) {
    const part = blank[key];
    blank[key] = isInstance(part) ? revive(part, copy[key] as typeof part) : copy[key];
  }
  return blank;
}

/** Moves an object's tables to shared memory, so that no later crossing copies them. They must not change again. */
export function shareTables(instance: object): void {
  for (const [key, part] of Object.entries(instance)) {
    if (isInstance(part)) shareTables(part);
    if (!(part instanceof Int32Array)) continue;
    const shared = new Int32Array(new SharedArrayBuffer(part.byteLength));
    shared.set(part);
    Object.assign(instance, { [key]: shared });
  }
}

/** Maps, lists and the other built-in types are copied with their class, and have tags of their own. */
function isInstance(value: unknown): value is object {
  return (
    Object.prototype.toString.call(value) === "[object Object]" && Object.getPrototypeOf(value) !== Object.prototype
  );
}
