// Runs every Solidity test under both pipelines, with the optimizer on and off, on the oldest and the newest solc.

import { rmSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { type Build, copyContracts, runSuite, SUITES } from './suites.js'

const builds = (['solc-oldest', 'solc'] as const)
  .flatMap((solc) =>
    [true, false].flatMap((viaIR) => [true, false].map((optimize): Build => ({ solc, viaIR, optimize }))),
  )
  .values()

async function work(): Promise<void> {
  const folder = copyContracts()
  for (const build of builds) {
    for (const suite of SUITES) {
      const { hasPassed, output } = await runSuite(suite, folder, build, 1200)
      console.log(`${hasPassed ? 'passed' : 'FAILED'}\t${suite}\t${JSON.stringify(build)}`)
      if (hasPassed) continue
      console.error(output.slice(-2000))
      process.exitCode = 1
    }
  }
  rmSync(folder, { recursive: true })
}

await Promise.all(Array.from({ length: availableParallelism() }, work))
