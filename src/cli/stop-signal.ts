const GRACE_MS = 8000;

/** Aborts on SIGTERM or SIGINT. A process that has not ended by itself soon after, or at a second signal, is ended. */
export function stopSignal(): AbortSignal {
  const controller = new AbortController();
  const stop = (): void => {
    if (controller.signal.aborted) process.exit(1);
    controller.abort();
    setTimeout(() => process.exit(1), GRACE_MS).unref();
  };
  process.on('SIGTERM', stop).on('SIGINT', stop);
  return controller.signal;
}
