// `make bench`. ONLY=documents,rust picks parts; a whole run also writes its chart to build/speed.svg.

import { execFileSync, spawnSync } from 'node:child_process'
import { mkdirSync, writeFileSync } from 'node:fs'
import { cpus } from 'node:os'
import { resolve } from 'node:path'
import { encode, toJson } from 'evm-bson'
import { hasData, readData } from '../tests/harness/data.js'
import { WORKLOADS } from '../tests/harness/workloads.js'
import { chart } from './chart.js'
import { events } from './events/main.js'
import { growth, refusals } from './growth.js'
import { documents, type Result, schemas, text } from './javascript.js'
import { codecField, mainJob } from './main-job.js'
import { memory, startUp } from './processes.js'
import { printTable, verdict } from './report.js'

const OURS = ['record', 'invoice', 'ledger'] as const
/** The documents of MongoDB's driver benchmark, which are not ours to ship. */
const MONGO = hasData ? ['mongo-flat', 'mongo-deep', 'mongo-full'] : []

function report(title: string, unordered: Result[]): Result[] {
  const keys = unordered.map(({ task, peer }) => task + peer)
  const tasks = unordered.map(({ task }) => task)
  const rank = ({ task, peer }: Result): number => 1000 * tasks.indexOf(task) + keys.indexOf(task + peer)
  const results = unordered.toSorted((left, right) => rank(left) - rank(right))
  const micros = (nanos: number): string => Number((nanos / 1000).toPrecision(3)).toLocaleString('en-US')
  const rows = results.map(({ task, workload, peer, ours, theirs, target }) => [
    task,
    workload,
    peer,
    micros(ours),
    micros(theirs),
    (theirs / ours).toFixed(2),
    target ? verdict(`${Number(target.toFixed(2))}`, theirs / ours >= target) : '',
  ])
  printTable(title, [['Task', 'Workload', 'Peer', 'Ours, µs', 'Peer, µs', 'Times as fast', 'Target'], ...rows])
  return results
}

function over<W>(workloads: readonly W[], contests: (workload: W) => Iterable<Result[]>): Result[] {
  return workloads.flatMap((workload) => [...contests(workload)].flat())
}

function rust(): Result[] {
  const folder = resolve('build/workloads')
  mkdirSync(folder, { recursive: true })
  for (const name of OURS) writeFileSync(`${folder}/${name}.bson`, encode(WORKLOADS[name]()))
  const options = { encoding: 'utf8', env: { ...process.env, WORKLOADS: folder } } as const
  const lines = execFileSync('cargo', ['bench', '--quiet', '--locked', '-p', 'evm-bson', '--bench', 'peer'], options)
  return lines
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
}

const PARTS: Record<string, () => unknown> = {
  documents: () =>
    writeFileSync('build/speed.svg', chart(report('JavaScript', over(OURS, documents)).filter(({ target }) => target))),
  mainJob: () => report('The main job', mainJob()),
  schemas: () => report('Schemas', [...over(OURS, schemas), ...codecField()]),
  text: () =>
    report('Extended JSON', [
      ...over(OURS, (name) => text(name, toJson(encode(WORKLOADS[name]()), { mode: 'canonical' }))),
      ...over(MONGO, (name) => text(name, `${readData(`workloads/${name}.json`)}`)),
    ]),
  rust: () => report('Native Rust', rust()),
  startUp,
  growth,
  refusals,
  memory,
  events,
}

const names = process.env.ONLY?.split(',') ?? Object.keys(PARTS)
if (names.some((name) => !(name in PARTS))) throw new Error(`ONLY takes some of ${Object.keys(PARTS)}`)
if (names.length === 1) await PARTS[names[0] as string]?.()
else {
  console.log(`Node ${process.version} on ${cpus().length} cores of ${cpus()[0]?.model}`)
  // A process for each part, since what V8 has learnt from one would slow the next.
  for (const ONLY of names) {
    const options = { env: { ...process.env, ONLY }, stdio: 'inherit' } as const
    const { status } = spawnSync(process.execPath, [...process.execArgv, ...process.argv.slice(1)], options)
    if (status !== 0) process.exitCode = 1
  }
}
