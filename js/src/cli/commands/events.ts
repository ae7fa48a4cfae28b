// The commands that read a contract's events from a node.

import type * as Mongo from 'mongodb'
import type { DecodedLog } from '../../abi/logs.js'
import { BsonError } from '../../base/error.js'
import type { FetchedLog } from '../../chain/log.js'
import { watchLogs } from '../../chain/logs.js'
import type { LogQuery } from '../../chain/plan.js'
import { Indexer, type IndexerProgress } from '../../indexer/indexer.js'
import type { StoreOptions } from '../../indexer/job.js'
import { verify } from '../../indexer/verify.js'
import { EJSON } from '../../json/ejson.js'
import { type Command, type Flags, type Option, required, UsageError, wholeNumber } from '../command.js'
import { ABI_OPTION, BSON_OPTION, readAbi } from '../input/abi.js'
import { OUTPUT_OPTION, SAFE_OPTION, safeFormat, writeOutput } from '../output.js'
import { progress, safeJson, warn } from '../terminal.js'

const QUERY_OPTIONS: Record<string, Option> = {
  'rpc-url': { value: 'URL', help: 'The node. Default: $ETH_RPC_URL' },
  ...ABI_OPTION,
  address: { value: 'ADDRESS', multiple: true, help: 'A contract; may repeat. Default: any' },
  event: { value: 'NAME', help: 'Only this event. Default: all of the ABI' },
  ...BSON_OPTION,
  'from-block': { value: 'N', help: 'Default: 0' },
  'to-block': { value: 'N', help: 'Included; or safe, or finalized. Default: the latest confirmed block' },
  follow: { help: 'Keep following the chain' },
  confirmations: { value: 'N', help: 'Blocks that must follow a log. Default: 0' },
  timestamps: { help: "Give each event its block's time, even if the node leaves it out" },
  concurrency: { value: 'N', help: 'The most requests at once. Default: 10' },
  'max-range': { value: 'N', help: 'The most blocks in one request. Default: 10000' },
  'poll-interval': { value: 'MS', help: 'Default: 1000' },
}

export const logs: Command = {
  summary: "Print a contract's events as JSON Lines. One that a reorg takes back comes again as removed.",
  operands: '',
  options: {
    ...QUERY_OPTIONS,
    after: { value: 'CURSOR', help: 'Go on after the line with this cursor' },
    mode: { short: 'm', value: 'MODE', help: 'A mode of decode. Default: relaxed and readable' },
    ...SAFE_OPTION,
    ...OUTPUT_OPTION,
  },
  examples: ['evm-bson logs --rpc-url http://127.0.0.1:8545 --abi abi.json --address 0x5FbD… --follow'],
  async run(flags, operands) {
    if (flags.follow && flags.output)
      throw new UsageError('--follow never completes a file: redirect the output instead')
    const query = await queryOf(flags, operands)
    async function* printed(): AsyncGenerator<string> {
      let count = 0
      for await (const log of watchLogs({ ...query, after: flags.after, lossless: true })) {
        count++
        progress.show(() => `block ${log.blockNumber}, ${count} events`)
        yield `${safeJson(printLog(log, flags))}\n`
      }
    }
    return writeOutput(flags, printed())
  },
}

export const index: Command = {
  summary: "Write a contract's events to MongoDB. It resumes where it stopped, and rolls back on a reorg.",
  operands: '',
  options: {
    ...QUERY_OPTIONS,
    mongo: { value: 'URI', help: 'The server. Default: $MONGODB_URI' },
    database: { value: 'NAME', help: "Default: the URI's, or evm_bson" },
    collection: { value: 'NAME', help: 'Default: events' },
    verify: {
      help: 'Write nothing, but print each record that is missing, stale or undecoded, and fail if there is any',
    },
    repair: { help: 'As --verify, and mend them' },
  },
  examples: [
    'evm-bson index --rpc-url $NODE --mongo mongodb://127.0.0.1/shop --abi abi.json --address 0x5FbD… --follow',
    'evm-bson index --abi abi.json --from-block 0 --to-block 999999   # one of several workers',
    'evm-bson index --abi abi.json --address 0x5FbD… --verify --rpc-url $ANOTHER_NODE',
  ],
  async run(flags, operands) {
    const uri = required({ mongo: process.env.MONGODB_URI, ...flags }, 'mongo')
    if (flags.follow && (flags.verify || flags.repair)) throw new UsageError('--verify and --repair cannot --follow')
    const query = await queryOf(flags, operands)
    const mongo = await loadDriver()
    const client = new mongo.MongoClient(uri, { serverSelectionTimeoutMS: 15_000 })
    try {
      // The driver gives `test` for a URI that names no database.
      const isNamed = client.options.dbName !== 'test' || /^[^?]*[^/]\/test(\?|$)/.test(uri)
      const database = client.db(flags.database ?? (isNamed ? undefined : 'evm_bson'))
      const options = { ...query, database, collection: flags.collection }
      await (flags.verify || flags.repair ? verifyRecords(mongo, options, flags) : writeRecords(mongo, options))
    } finally {
      await client.close()
    }
  },
}

async function writeRecords(mongo: typeof Mongo, options: StoreOptions): Promise<void> {
  let summary = 'nothing new to index'
  let hasWarned = false
  const onProgress = ({ block, target, records, errors, firstError }: IndexerProgress): void => {
    if (firstError && !hasWarned) warn(`an event was not decoded: ${firstError}`)
    hasWarned = errors > 0
    summary = `block ${block} of ${target}, ${records} events written${errors > 0 ? `, ${errors} with errors` : ''}`
    progress.show(() => summary)
  }
  await new Indexer(mongo, { ...options, onProgress }).run()
  warn(summary)
}

async function verifyRecords(mongo: typeof Mongo, options: StoreOptions, { repair }: Flags): Promise<void> {
  const onFinding = (finding: object): unknown => process.stdout.write(`${safeJson(JSON.stringify(finding))}\n`)
  const { block, logs, findings, repaired } = await verify(mongo, { ...options, repair, onFinding })
  const summary = `${logs} events up to block ${block}: ${findings} findings${repair ? `, ${repaired} repaired` : ''}`
  if (findings > repaired) throw new Error(summary)
  warn(summary)
}

async function queryOf(flags: Flags, operands: string[]): Promise<LogQuery> {
  if (operands.length > 0) throw new UsageError(`unexpected argument '${operands[0]}'`)
  const fromBlock = wholeNumber(flags, 'from-block') ?? 0
  const tag = (['latest', 'safe', 'finalized'] as const).find((name) => name === flags['to-block'])
  const toBlock = tag ? undefined : wholeNumber(flags, 'to-block')
  const followsTag = flags.follow && tag !== undefined && tag !== 'latest'
  if (fromBlock > (toBlock ?? Infinity)) throw new UsageError('--from-block is after --to-block')
  return {
    provider: required({ 'rpc-url': process.env.ETH_RPC_URL, ...flags }, 'rpc-url'),
    abi: await readAbi(flags),
    address: flags.address,
    eventName: flags.event,
    bson: flags.bson,
    fromBlock,
    toBlock: toBlock ?? (flags.follow ? undefined : (tag ?? 'latest')),
    confirmations: [wholeNumber(flags, 'confirmations') ?? 0, ...(followsTag ? [tag] : [])],
    timestamps: flags.timestamps,
    concurrency: wholeNumber(flags, 'concurrency'),
    maxRange: wholeNumber(flags, 'max-range'),
    pollInterval: wholeNumber(flags, 'poll-interval'),
    // A follower outlasts any outage; a single run soon says that its node is down.
    retries: flags.follow ? Infinity : 7,
    onRetry: (error) => warn(error.message.startsWith('waiting') ? error.message : `${error.message}; trying again`),
  }
}

function printLog({ data, topics, error, ...log }: DecodedLog<FetchedLog>, flags: Flags): string {
  const format = { mode: flags.mode, readableEvm: flags.mode === undefined, ...safeFormat(flags) }
  if (error)
    return EJSON.stringify({ ...log, topics, data, error: { code: error.code, message: error.message } }, format)
  try {
    return EJSON.stringify(log, format)
  } catch (failure) {
    // A payload at the limit of depth or size has no room for the line around it.
    if (!(failure instanceof BsonError) || failure.code === 'InvalidOption') throw failure
    return printLog({ ...log, data, topics, eventName: undefined, args: undefined, error: failure }, flags)
  }
}

async function loadDriver(): Promise<typeof Mongo> {
  try {
    return await import('mongodb')
  } catch (cause) {
    throw new Error("index needs MongoDB's driver: npm install mongodb", { cause })
  }
}
