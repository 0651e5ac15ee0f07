import { setMaxListeners } from "node:events";
import type { Socket } from "node:net";

/** Gives a signal that aborts when a connection closes. Its requests share it, since a signal is costly to make. */
export function createDepartures(): (socket: Socket) => AbortSignal {
  const signals = new WeakMap<Socket, AbortSignal>();
  return (socket) => {
    const known = signals.get(socket);
    if (known) return known;
    const departure = new AbortController();
    if (socket.destroyed) departure.abort();
    socket.once("close", () => departure.abort());
    setMaxListeners(0, departure.signal);
    signals.set(socket, departure.signal);
    return departure.signal;
  };
}
