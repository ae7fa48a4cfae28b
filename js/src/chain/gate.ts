const SUCCESSES_PER_PLACE = 8

/** Bounds the requests in flight. A rate limit halves the bound, and successes raise it again one by one. */
export class Gate {
  private width: number
  private inside = 0
  private readonly queue: (() => void)[] = []

  constructor(readonly widest: number) {
    this.width = widest
  }

  async pass<T>(work: () => Promise<T>): Promise<T> {
    await new Promise<void>((enter) => {
      this.queue.push(enter)
      this.admit()
    })
    try {
      return await work()
    } finally {
      this.inside--
      this.admit()
    }
  }

  narrow(): void {
    this.width = Math.max(1, this.width / 2)
  }

  widen(): void {
    this.width = Math.min(this.widest, this.width + 1 / SUCCESSES_PER_PLACE)
  }

  private admit(): void {
    for (; this.inside + 1 <= this.width && this.queue.length > 0; this.inside++) this.queue.shift()?.()
  }
}
