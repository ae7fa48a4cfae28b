import { BsonError } from '../base/error.js'

/** Every wait of one walk, so that a signal, or the walk's end, stops them all. */
export class Waits {
  private readonly pending = new Set<() => void>()
  private isClosed = false

  constructor(private readonly signal: AbortSignal | undefined) {}

  close(): void {
    this.isClosed = true
    this.cancelAll()
  }

  throwIfStopped(): void {
    if (this.isClosed || this.signal?.aborted) throw this.aborted()
  }

  sleep(millis: number): Promise<void> {
    return this.stoppable((done, resolve) => after(millis, done, resolve))
  }

  /** A provider cannot be cancelled, so its work is raced against the signal and the clock. */
  within<T>(millis: number, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    return this.stoppable((done, resolve, reject) => {
      after(millis, done, () => reject(new Error('the request timed out')))
      Promise.resolve(work(done)).then(resolve, reject)
    })
  }

  /** Work that cannot be cancelled, but need not be waited for. It may also fail from the side. */
  race(work: (fail: (error: unknown) => void) => Promise<void>): Promise<void> {
    return this.stoppable((_, resolve, reject) => work(reject).then(resolve, reject))
  }

  private async stoppable<T>(
    begin: (done: AbortSignal, resolve: (value: T) => void, reject: (error: unknown) => void) => void,
  ): Promise<T> {
    this.throwIfStopped()
    const done = new AbortController()
    let cancel!: () => void
    try {
      return await new Promise<T>((resolve, reject) => {
        cancel = () => reject(this.aborted())
        this.pending.add(cancel)
        // One listener serves them all, since Node warns of more than ten.
        this.signal?.addEventListener('abort', this.cancelAll)
        begin(done.signal, resolve, reject)
      })
    } finally {
      done.abort(null)
      this.pending.delete(cancel)
      if (this.pending.size === 0) this.signal?.removeEventListener('abort', this.cancelAll)
    }
  }

  private readonly cancelAll = (): void => {
    for (const cancel of this.pending) cancel()
  }

  private aborted(): BsonError {
    return new BsonError('Aborted', 'the signal stopped the work', { cause: this.signal?.reason })
  }
}

const LONGEST_BACK_OFF = 30_000

/** Waits that double. The random part keeps several workers from returning together. */
export function backOff(first: number, attempt: number): number {
  return Math.min(first * 2 ** Math.min(attempt, 20), LONGEST_BACK_OFF) * (1 - Math.random() / 4)
}

function after(millis: number, done: AbortSignal, act: () => void): void {
  const timer = setTimeout(act, millis)
  done.addEventListener('abort', () => clearTimeout(timer))
}
