// A chain in memory, and a node for it that can be made to lag, fork and refuse.

import { once } from 'node:events'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { json } from 'node:stream/consumers'
import { encodeHex } from 'evm-bson'
import { encodeAbiParameters, pad, toEventSelector, toHex } from 'viem'

// biome-ignore lint/suspicious/noExplicitAny: JSON-RPC messages
type Json = any
type Block = { header: Json; logs: Json[] }
type LogsOf = (number: number) => (number | object | undefined)[]

export const abi = ['event Published(bytes document)'] as const
export const [SHOP, BANK] = (['0x51', '0xba'] as const).map((byte) => pad(byte, { size: 20 }))
export const FINALITY = 64
export const TOPIC = toEventSelector(abi[0])

export const dataOf = (document: object): string => encodeAbiParameters([{ type: 'bytes' }], [encodeHex(document)])

export class MockChain {
  /** From the genesis to the head. It is replaced and never changed, so an old one is a fork or a lagging view. */
  blocks: Block[] = []
  /** Sees each request first. It may throw, wait, or call `answer` with other blocks. */
  intercept = (_call: Json, answer: (blocks?: Block[]) => Json): Json => answer()
  /** How far behind the head the tag `finalized` is. */
  finality = FINALITY
  private hashes = 0

  constructor(length = 1, logsOf: LogsOf = () => []) {
    this.mine(length, logsOf)
  }

  get head() {
    return this.blocks.length - 1
  }

  /** `logsOf` gives a block's logs, each as a number for `{ n }` or as the fields that differ from the usual. */
  mine(count = 1, logsOf: LogsOf = () => []) {
    const blocks = [...this.blocks]
    while (blocks.length < this.blocks.length + count) {
      const number = toHex(blocks.length)
      const hash = this.newHash()
      const logs = logsOf(blocks.length).map((log, index) => ({
        ...{ address: SHOP, topics: [TOPIC], blockNumber: number, blockHash: hash, transactionHash: this.newHash() },
        ...{ transactionIndex: toHex(index), logIndex: toHex(index) },
        ...(typeof log === 'number' ? { data: dataOf({ n: log }) } : log),
      }))
      const timestamp = toHex(1000 + 12 * blocks.length)
      // A full Bloom filter rules nothing out, and shows that there are logs.
      const logsBloom = `0x${(logs.length > 0 ? 'f' : '0').repeat(512)}`
      blocks.push({ header: { number, hash, parentHash: blocks.at(-1)?.header.hash, timestamp, logsBloom }, logs })
    }
    this.blocks = blocks
    return this
  }

  /** Drops the last blocks. */
  rewind(depth: number) {
    this.blocks = this.blocks.slice(0, this.blocks.length - depth)
    return this
  }

  get logs() {
    return this.blocks.flatMap((block) => block.logs)
  }

  /** This makes it a provider. */
  request = async (call: Json): Promise<Json> =>
    this.intercept(call, (blocks = this.blocks) => answer(call, blocks, this.finality))

  /** What `intercept` throws is the whole reply, with its HTTP `status` and maybe a `body`. A batch is one call to it. */
  async serve() {
    const server = createServer(async (request, response) => {
      const call: Json = await json(request).catch(() => undefined)
      if (call === undefined) return
      response.setHeader('content-type', 'application/json')
      const message = ({ id }: Json, reply: object) => ({ jsonrpc: '2.0', id, ...reply })
      const send = (reply: Json) =>
        response.end(
          JSON.stringify(
            Array.isArray(call) && reply.result
              ? call.map((each, index) => message(each, { result: reply.result[index] }))
              : message(call, reply),
          ),
        )
      await this.request(call).then(
        (result) => send({ result }),
        ({ status = 200, headers, body, ...reply }) => {
          response.writeHead(status, headers)
          body === undefined ? send(reply) : response.end(body)
        },
      )
    })
    await once(server.listen(0, '127.0.0.1'), 'listening')
    const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`
    return { url, stop: () => server.close().closeAllConnections() }
  }

  private newHash() {
    return `0x${(++this.hashes).toString(16).padStart(8, '0').repeat(8)}`
  }
}

/** The same blocks on a node that has dropped the logs before `first`. It keeps their headers. */
export function pruned(blocks: Block[], first: number): Block[] {
  return blocks.map((block, number) => (number < first ? { ...block, logs: [] } : block))
}

function answer(call: Json, blocks: Block[], finality: number): Json {
  if (Array.isArray(call)) return call.map((each) => answer(each, blocks, finality))
  const { method, params } = call
  const head = blocks.length - 1
  if (method === 'eth_chainId') return '0x1'
  if (method === 'eth_blockNumber') return toHex(head)
  if (method === 'eth_getBlockByNumber') {
    const depth = { safe: finality / 2, finalized: finality }[params[0] as string]
    return blocks[depth ? Math.max(0, head - depth) : Number(params[0])]?.header ?? null
  }
  const { fromBlock, toBlock, blockHash, address } = params[0]
  // Like many real nodes, it says nothing when a range passes its head.
  const range = blockHash
    ? [blocks.findLast(({ header }) => header.hash === blockHash)]
    : blocks.slice(Number(fromBlock), Number(toBlock) + 1)
  if (range.includes(undefined)) throw { error: { code: -32000, message: 'unknown block' } }
  return range.flatMap((block) => block?.logs ?? []).filter((log) => !address || address.includes(log.address))
}
