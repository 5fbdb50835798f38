import { type Observable, defer, fromEvent, of, take } from 'rxjs';

/** Lets a run end tidily: streams stop at the signal, and what was under way can then be awaited. */
export class Stop {
  private readonly underWay = new Set<Promise<unknown>>();

  constructor(readonly signal: AbortSignal) {}

  get requested(): Observable<unknown> {
    return defer(() => (this.signal.aborted ? of(true) : fromEvent(this.signal, 'abort').pipe(take(1))));
  }

  /** Unsubscribing cannot cancel a promise, so the promise is remembered until it settles. */
  awaiting<T>(work: Promise<T>): Promise<T> {
    this.underWay.add(work);
    const forget = (): boolean => this.underWay.delete(work);
    work.then(forget, forget);
    return work;
  }

  step<T>(work: () => Promise<T>): Observable<T> {
    return defer(() => this.awaiting(work()));
  }

  async settled(): Promise<void> {
    while (this.underWay.size > 0) await Promise.allSettled(this.underWay);
  }
}
