// Runs Slither on the libraries, the examples and generated code. Each finding must be one that
// slither-findings.json lists, by its detector and function, beside the reason why it stands.

import { spawnSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { foundryBinary } from '../tests/harness/servers.js'

interface Finding {
  check: string
  description: string
}

/** With no `functions`, the reason holds wherever the detector fires. */
const KNOWN: Record<string, { reason: string; functions?: string[] }> = JSON.parse(
  readFileSync('audit/slither-findings.json', 'utf8'),
)

const env = {
  ...process.env,
  FOUNDRY_PROFILE: 'slither',
  PATH: `${dirname(foundryBinary('forge'))}:${process.env.PATH}`,
}
const args = [
  '.',
  '--foundry-out-directory',
  'build/slither/out',
  '--filter-paths',
  'node_modules|contracts/test|contracts/proofs',
]
const { stdout, stderr } = spawnSync('slither', [...args, '--json', '-'], { env, encoding: 'utf8', maxBuffer: 1 << 28 })
const report = JSON.parse(stdout || '{}')
if (!report.success) throw new Error(`Slither failed: ${report.error ?? stderr}`)

const findings: Finding[] = report.results.detectors
const unexplained = findings.filter(({ check, description }) => {
  const known = KNOWN[check]
  return !known || known.functions?.includes(/\w+\.[\w]+|\w+(?=\()/.exec(description)?.[0] ?? '') === false
})
for (const { check, description } of unexplained) console.error(`${check}: ${description}`)
console.log(`Slither: ${findings.length} findings, ${unexplained.length} without a reason`)
process.exitCode = unexplained.length > 0 ? 1 : 0
