// `make diff-schemas`. SEED and SCHEMAS set the run, and FIRST skips to one schema.

import { connect } from '../chain.js'
import { startAnvil } from '../servers.js'
import { setting } from '../settings.js'
import { subjectOf } from './cases.js'
import { type Mismatch, mismatchesOf } from './compare.js'
import { runInRust } from './in-rust.js'
import { runInSolidity } from './in-solidity.js'

/** One contract for several schemas compiles their shared routines once. */
const BATCH = 4
const VALUES = 12
const MODES = [undefined, 'fast', 'link'] as const

const [seed, count, first] = [setting('SEED', 1, 0), setting('SCHEMAS', 100, 1), setting('FIRST', 0, 0)]
const subjects = Array.from({ length: count }, (_, index) => subjectOf(seed, first + index, VALUES))

function report(mismatches: Mismatch[]): void {
  const [smallest] = mismatches.toSorted((left, right) => left.payload.length - right.payload.length)
  if (smallest === undefined) return
  const index = (smallest.description as { name: string }).name.slice(1, -1)
  console.error(`${mismatches.length} cases differ from JavaScript. The smallest:\n${JSON.stringify(smallest)}`)
  console.error(`Replay it with: make diff-schemas SEED=${seed} FIRST=${index} SCHEMAS=1`)
  process.exitCode = 1
}

const anvil = await startAnvil()
try {
  const chain = await connect(anvil.url)
  report(mismatchesOf('Rust', subjects, runInRust(subjects)))
  for (const [mode, viaIR] of MODES.flatMap((each) => [[each, false] as const, [each, true] as const])) {
    const language = `Solidity${mode ? ` with --${mode}` : ''}${viaIR ? ', through the IR' : ''}`
    for (let start = 0; start < count && !process.exitCode; start += BATCH) {
      // Only a document can be unrolled.
      const batch = subjects
        .slice(start, start + BATCH)
        .filter(({ description }) => mode !== 'fast' || description.fields)
      report(mismatchesOf(language, batch, await runInSolidity(chain, batch, { viaIR, mode })))
      if (process.stderr.isTTY) process.stderr.write(`${language}: ${start + batch.length} of ${count}\x1b[K\r`)
    }
  }
  const cases = subjects.flatMap((subject) => subject.cases)
  const accepted = cases.filter(({ expected }) => expected.error === undefined).length
  if (!process.exitCode)
    console.log(
      `${count} schemas agree with SEED=${seed}: ${accepted} payloads accepted and ${cases.length - accepted} refused.`,
    )
} finally {
  await anvil.stop()
}
