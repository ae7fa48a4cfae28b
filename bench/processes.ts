// What only a process of its own can show: start-up time and peak memory.

import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, writeFileSync } from 'node:fs'
import { text } from 'node:stream/consumers'
import { pipeline } from 'node:stream/promises'
import { encode, toJson } from 'evm-bson'
import { invoice } from '../tests/harness/workloads.js'
import { median } from './race.js'
import { printTable, verdict } from './report.js'

const REPORT_PEAK = `process.on('exit', () => console.error(process.resourceUsage().maxRSS))`

function node(source: string): string {
  return execFileSync(process.execPath, ['--input-type=module', '-e', source], { encoding: 'utf8' })
}

export function startUp(): void {
  const time = (source: string): number => {
    const start = performance.now()
    node(source)
    return performance.now() - start
  }
  const first = `import { decode, encode } from 'evm-bson'; decode(encode({ n: 1 }))`
  const extra = median(Array.from({ length: 31 }, () => time(first) - time('')))
  printTable('Start-up', [
    ['From import to the first result', 'Ceiling'],
    [`${extra.toFixed(1)} ms`, verdict('40 ms', extra <= 40)],
  ])
}

export async function memory(): Promise<void> {
  const rows = [['Work', 'Peak memory', 'Ceiling']]
  const add = (work: string, kilobytes: number, ceiling: number): void => {
    rows.push([work, `${Math.round(kilobytes / 1000)} MB`, verdict(`${ceiling} MB`, kilobytes / 1000 < ceiling)])
  }
  const list = (length: number, item: (n: number) => unknown): object => ({
    items: Array.from({ length }, (_, n) => item(n)),
  })
  const large = {
    'invoice items': () =>
      list(175_000, (n) => ({ sku: `SKU-${n}`, description: 'Copper wire, 2 mm', qty: n, due: new Date(n) })),
    'one string': () => ({ text: 'x'.repeat(16_000_000) }),
    'empty documents': () => list(1_200_000, () => ({})),
    'distinct names': () => new Map(Array.from({ length: 1_200_000 }, (_, n) => [`f${n}`, n])),
  }
  mkdirSync('build/bench', { recursive: true })
  for (const [shape, make] of Object.entries(large)) {
    const bytes = encode(make())
    writeFileSync('build/bench/large.bson', bytes)
    const peak = node(`import { decode } from 'evm-bson'; import { readFileSync } from 'node:fs'
      decode(readFileSync('build/bench/large.bson')); console.log(process.resourceUsage().maxRSS)`)
    add(`decode, ${(bytes.length / 1e6).toFixed(1)} MB of ${shape}`, Number(peak), 300)
  }
  const [kilobytes, seconds] = await convertGigabyte()
  add(`evm-bson encode, 1 GB of JSON Lines in ${seconds.toFixed(0)} s`, kilobytes, 200)
  printTable('Memory', rows)
}

async function convertGigabyte(): Promise<[number, number]> {
  const lines = Buffer.from(
    Array.from({ length: 200 }, (_, seed) => `${toJson(encode(invoice(seed % 9, seed)))}\n`).join(''),
  )
  const start = performance.now()
  const child = spawn(process.execPath, ['--import', `data:text/javascript,${REPORT_PEAK}`, 'dist/cli.js', 'encode'])
  child.stdout.resume()
  const input = Array.from({ length: Math.ceil(1e9 / lines.length) }, () => lines)
  const [peak, [status]] = await Promise.all([text(child.stderr), once(child, 'exit'), pipeline(input, child.stdin)])
  if (status !== 0) throw new Error(peak)
  return [Number(peak), (performance.now() - start) / 1000]
}
