import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'

const WARM_UP_MILLIS = 300
const ROUND_MILLIS = 25
const ROUNDS = 21

/** Handles one of the inputs, by its index. */
export type Runner = (index: number) => unknown

/** Results land here, so that the compiler cannot drop the work. */
export let sink: unknown

setFlagsFromString('--expose-gc')
const collect: (options: { type: 'minor' }) => void = runInNewContext('gc')

/** Each runner's median time for one input, in nanoseconds. They take turns, so that noise falls on all alike. */
export function race(runners: Runner[], inputCount: number): number[] {
  const time = (runner: Runner, calls: number, isCounted: boolean): number => {
    const start = process.hrtime.bigint()
    for (let call = 0; call < calls; call++) sink = runner(call % inputCount)
    // A turn pays for its own garbage, or the next runner would. What survives is copied twice.
    for (let pass = 0; isCounted && pass < 2; pass++) collect({ type: 'minor' })
    return Number(process.hrtime.bigint() - start) / calls
  }
  const calls = runners.map((runner) => {
    const samples: number[] = []
    for (const end = Date.now() + WARM_UP_MILLIS; Date.now() < end; ) samples.push(time(runner, inputCount, false))
    return Math.max(inputCount, Math.round((ROUND_MILLIS * 1e6) / median(samples)))
  })
  const rounds = Array.from({ length: ROUNDS }, () =>
    runners.map((runner, index) => time(runner, calls[index] ?? 1, true)),
  )
  return runners.map((_, index) => median(rounds.map((round) => round[index] ?? 0)))
}

export function median(values: number[]): number {
  return values.toSorted((left, right) => left - right)[values.length >> 1] ?? Number.NaN
}
