// Sends the same calls to the Wasm engine and to a contract, and compares the bytes.

import { callEngine } from 'evm-bson'
import fc from 'fast-check'
import type { Hex } from 'viem'
import { type Answer, BLOCK, callAll } from '../calls.js'
import { calldata } from './calls.js'

const BATCH = 250

export interface Target {
  url: string
  address: string
}

export interface Mismatch {
  calldata: Hex
  wasm: Answer
  contract: Answer
}

export interface Report {
  agreed: number
  /** How many calls to each selector returned, and how many reverted. */
  outcomes: Map<string, { returned: number; reverted: number }>
  /** The smallest failing call that shrinking found. */
  mismatch?: Mismatch | undefined
}

export async function compare({ url, address }: Target, calls: Hex[]): Promise<Mismatch[]> {
  const answers = await callAll(url, address, calls)
  return calls.map((data, index) => ({
    calldata: data,
    wasm: callEngine(data, BLOCK),
    contract: answers[index] as Answer,
  }))
}

export function differs({ wasm, contract }: Mismatch): boolean {
  return wasm.success !== contract.success || wasm.data !== contract.data
}

export async function diff(
  target: Target,
  seed: number,
  count: number,
  onProgress?: (agreed: number) => void,
): Promise<Report> {
  const report: Report = { agreed: 0, outcomes: new Map() }
  while (report.agreed < count) {
    const batch = {
      seed: (Math.imul(seed, 0x9e3779b1) + report.agreed) | 0,
      numRuns: Math.min(BATCH, count - report.agreed),
    }
    for (const [index, result] of (await compare(target, fc.sample(calldata, batch))).entries()) {
      if (differs(result))
        return { ...report, mismatch: (await shrink(target, { ...batch, path: `${index}` })) ?? result }
      const selector = result.calldata.slice(0, 10)
      const outcome = report.outcomes.get(selector) ?? { returned: 0, reverted: 0 }
      outcome[result.wasm.success ? 'returned' : 'reverted']++
      report.outcomes.set(selector, outcome)
      report.agreed++
    }
    onProgress?.(report.agreed)
  }
  return report
}

async function shrink(target: Target, replay: fc.Parameters<[Hex]>): Promise<Mismatch | undefined> {
  const agrees = fc.asyncProperty(calldata, async (data) => !(await compare(target, [data])).some(differs))
  const { counterexample } = await fc.check(agrees, { ...replay, interruptAfterTimeLimit: 30_000 })
  return counterexample ? (await compare(target, counterexample))[0] : undefined
}
