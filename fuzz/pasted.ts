// Damages the table of pasted inputs at random, for SECONDS_EACH. The reader is TypeScript, so coverage is no guide.
// Whatever the text, only a BsonError may come of it, pieces must change nothing, and an outline stays in bounds.

import assert from 'node:assert/strict'
import { BsonError } from '../js/src/base/error.js'
import { examine } from '../js/src/inspect/damage.js'
import type { Element } from '../js/src/inspect/outline.js'
import { FORMS, type Form, read } from '../js/src/inspect/reader.js'
import { PASTED } from '../tests/harness/pasted.js'
import { Random } from '../tests/harness/schemas/random.js'
import { setting } from '../tests/harness/settings.js'

const WORDS = ['0x', '00', 'ff', '05000000', '{', '}', '[', ']', ':', '"', "'", '\\', ' ', '\r\n', '[1]:', 'é', 'data']
const random = new Random(setting('SEED', 1, 0))
const samples = Object.values(PASTED).map(({ text }) => text)

function damaged(text: string): string {
  const [at, length] = [random.below(text.length + 1), random.pick([0, 1, 1, 2, 2, 8, 64, 9999])]
  const other = random.pick(samples).slice(random.below(200))
  const insertion = random.pick(['', random.pick(WORDS), random.below(256).toString(16), other.slice(0, length)])
  return text.slice(0, at) + insertion + text.slice(at + length)
}

function checkBounds({ start, payload, body, end, children }: Element, size: number): void {
  assert.ok(start <= payload && payload <= (body || end) && (start === 0 || (body || end) <= size))
  for (const child of children) checkBounds(child, size)
}

async function outcomeOf(bytes: Uint8Array, pieceSize: number, from: Form | undefined): Promise<unknown[]> {
  async function* pieces(): AsyncGenerator<Uint8Array> {
    for (let at = 0; at < bytes.length; at += pieceSize) yield bytes.subarray(at, at + pieceSize)
  }
  const outcome: unknown[] = []
  try {
    for await (const batch of (await read(pieces(), { from, wants: 'inside' })).batches) {
      for (const item of batch) {
        checkBounds(examine(item.bytes).top, item.bytes.length)
        outcome.push(item.bytes.join(), item.where(), item.fault?.message)
      }
    }
  } catch (error) {
    if (!(error instanceof BsonError)) throw error
    outcome.push(error.message)
  }
  return outcome
}

const seconds = setting('SECONDS_EACH', 600, 1)
let runs = 0
for (const end = Date.now() + 1000 * seconds; Date.now() < end; runs++) {
  const text = random.list(1 + random.below(4), () => damaged).reduce((so, damage) => damage(so), random.pick(samples))
  const [bytes, from] = [new TextEncoder().encode(text), random.oneIn(4) ? random.pick(FORMS) : undefined]
  try {
    const pieceSize = random.pick([7, 61, 300])
    assert.deepEqual(await outcomeOf(bytes, pieceSize, from), await outcomeOf(bytes, bytes.length, from))
  } catch (cause) {
    throw new Error(`reading ${JSON.stringify(text)} as ${from}`, { cause })
  }
}
console.log(`pasted: Done ${runs} runs in ${seconds} second(s)`)
