// Back-fills and the indexer. Each run is a fresh process, as a user's would be.

import { execFile, fork } from 'node:child_process'
import { once } from 'node:events'
import { promisify } from 'node:util'
import { startMongod } from '../../tests/harness/servers.js'
import { median } from '../race.js'
import { printTable, verdict } from '../report.js'

const ROUNDS = 3
const BLOCKS = 10_000
const LOGS_PER_BLOCK = 10

interface Run {
  seconds: number
  megabytes: number
}

/** `work` gives the count of logs or records, which must be `expected`. Only it is timed. */
async function measure(setUp: string, work: string, expected: number): Promise<Run> {
  const source = `const abi = ['event Published(bytes document)']
    ${setUp}
    const start = performance.now()
    let count = 0
    ${work}
    console.log(JSON.stringify([count, performance.now() - start, process.resourceUsage().maxRSS]))
    process.exit()`
  const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', source])
  const [count, millis, kilobytes] = JSON.parse(stdout)
  if (count !== expected) throw new Error(`${count} in place of ${expected}, from ${work}`)
  return { seconds: millis / 1000, megabytes: kilobytes / 1024 }
}

/** The contestants take turns. Each gets its median time and its highest peak. */
async function inTurns<Name extends string>(runs: Record<Name, () => Promise<Run>>): Promise<Record<Name, Run>> {
  const entries = Object.entries<() => Promise<Run>>(runs).map(([name, run]) => ({ name, run, results: [] as Run[] }))
  for (let round = 0; round < ROUNDS; round++) for (const { run, results } of entries) results.push(await run())
  const summary = (results: Run[]): Run => ({
    seconds: median(results.map(({ seconds }) => seconds)),
    megabytes: Math.round(Math.max(...results.map(({ megabytes }) => megabytes))),
  })
  return Object.fromEntries(entries.map(({ name, results }) => [name, summary(results)])) as Record<Name, Run>
}

async function withNode<T>(settings: number[], work: (url: string) => Promise<T>): Promise<T> {
  const node = fork(new URL('node.ts', import.meta.url), settings.map(String))
  const [url] = await once(node, 'message')
  return work(url).finally(() => node.kill())
}

function watch(url: string, options: string, expected: number): Promise<Run> {
  const query = `{ provider: '${url}', abi, fromBlock: 0, toBlock: 'latest', ${options} }`
  const work = `for await (const log of watchLogs(${query})) if (log.args.document.items) count++`
  return measure(`import { watchLogs } from 'evm-bson'`, work, expected)
}

/** A row for each set of options: `watchLogs` beside a loop over viem, with an invoice in every `spacing`th block. */
async function slowLink(blocks: number, spacing: number, options: Record<string, string>): Promise<string[][]> {
  return withNode([1, 40, 100, blocks, spacing], async (url) => {
    const viem = `import { createPublicClient, http, parseAbi } from 'viem'
      const [client, events] = [createPublicClient({ transport: http('${url}') }), parseAbi(abi)]`
    const loop = `for (let fromBlock = 0n; fromBlock < ${blocks}n; fromBlock += 100n)
      count += (await client.getLogs({ events, fromBlock, toBlock: fromBlock + 99n })).length`
    const expected = Math.ceil(blocks / spacing)
    const ours = Object.entries(options).map(([name, text]) => [name, () => watch(url, text, expected)])
    const { peer, ...runs } = await inTurns<string>({
      peer: () => measure(viem, loop, expected),
      ...Object.fromEntries(ours),
    })
    return Object.entries(runs).map(([name, { seconds }]) => {
      const ratio = (peer as Run).seconds / seconds
      const target = blocks === BLOCKS && spacing === 1 ? verdict('3', ratio >= 3) : ''
      return [name, seconds.toFixed(2), (peer as Run).seconds.toFixed(2), ratio.toFixed(2), target]
    })
  })
}

async function manyInvoices(url: string): Promise<void> {
  const total = BLOCKS * LOGS_PER_BLOCK
  const mongod = await startMongod()
  const connect = `import { MongoClient } from 'mongodb'
    const database = (await new MongoClient('${mongod.url}').connect()).db('bench')`
  const index = `await runIndexer({ database, provider: '${url}', abi, toBlock: 'latest', onProgress: (at) => { count = at.records } })`
  const finished = `const [events, copy] = [database.collection('events'), database.collection('copy')]
    const records = await events.find({}, { promoteLongs: false }).toArray()
    await copy.createIndexes((await events.indexes()).slice(1).map(({ key }) => ({ key })))`
  const { watched, indexed, inserted } = await inTurns({
    watched: () => watch(url, '', total),
    indexed: () =>
      measure(`import { runIndexer } from 'evm-bson/indexer'\n${connect}\nawait database.dropDatabase()`, index, total),
    inserted: () => measure(`${connect}\n${finished}`, 'count = (await copy.insertMany(records)).insertedCount', total),
  }).finally(mongod.stop)
  const rate = ({ seconds }: Run): number => Math.round(total / seconds)
  const memory = ({ megabytes }: Run): string[] => [`${megabytes} MB`, verdict('350 MB', megabytes < 350)]
  const share = inserted.seconds / indexed.seconds
  printTable('100,000 invoices from 10,000 blocks', [
    ['Work', 'Invoices a second', 'Peak memory', 'Target', 'Share of insertMany', 'Target'],
    ['watchLogs', rate(watched), ...memory(watched), '', ''],
    ['The indexer', rate(indexed), ...memory(indexed), share.toFixed(2), verdict('0.6', share >= 0.6)],
    ['insertMany', rate(inserted), '', '', '', ''],
  ])
}

export async function events(): Promise<void> {
  printTable('A back-fill to the head, over a link with 40 ms of delay and 100 blocks a request', [
    ['watchLogs', 'Ours, s', 'A loop over viem, s', 'Times as fast', 'Target'],
    ...(await slowLink(BLOCKS, 1, { '10,000 blocks': '', 'The same with maxRange: 100': 'maxRange: 100' })),
    ...(await slowLink(5000, 1, { '5,000 blocks': '' })),
    ...(await slowLink(BLOCKS, 37, { '10,000 blocks, a log in every 37th': '' })),
  ])
  await withNode([LOGS_PER_BLOCK], manyInvoices)
}
