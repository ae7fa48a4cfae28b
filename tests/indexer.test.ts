// `evm-bson index` against a real mongod.

import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { after, test } from 'node:test'
import { Address, Binary, BSONRegExp, Decimal128, encodeHex, SON } from 'evm-bson'
import * as mongo from 'mongodb'
import { keccak256 } from 'viem'
import { nested } from '../js/test/helpers.js'
import { devNode } from './harness/dev-node.js'
import { folderWith, run, until } from './harness/processes.js'
import { startMongod } from './harness/servers.js'

const [chain, mongod] = await Promise.all([devNode(), startMongod()])
const client = new mongo.MongoClient(mongod.url)
after(() => client.close().then(mongod.stop))

async function emitter() {
  const { abi, address, send } = await chain.probe('Emitter')
  const common = [
    'dist/cli.js',
    'index',
    '--rpc-url',
    chain.url,
    '--mongo',
    mongod.url,
    '--abi',
    `${folderWith({ 'abi.json': JSON.stringify(abi) })}/abi.json`,
    '--address',
    address,
  ]
  const argumentsFor = (name, flags) => [...common, '--collection', name, '--poll-interval', '10', ...flags.map(String)]
  return {
    address,
    send,
    index: (name, ...flags) => run('node', argumentsFor(name, flags)),
    start(name, ...flags) {
      const child = spawn('node', argumentsFor(name, flags), { stdio: 'ignore' })
      const exit = once(child, 'exit')
      const kill = () => child.kill('SIGKILL') && exit
      after(kill)
      return kill
    },
  }
}

const collection = (name) => client.db('evm_bson').collection(name)
const records = (name, filter = {}) => collection(name).find(filter).sort({ blockNumber: 1, logIndex: 1 }).toArray()
const numbers = async (name, filter) => (await records(name, filter)).map(({ args }) => args.document.n)

test('a run that is killed again and again, and two workers, end with the records of an unbroken run', async () => {
  const { send, index, start } = await emitter()
  for (let batch = 0; batch < 60; batch++) await send('publishRange', 50 * batch, 50)
  await index('unbroken')
  const expected = await records('unbroken')
  assert.deepEqual(await numbers('unbroken'), [...Array(3000).keys()])

  for (const least of [1, 700, 1400]) {
    const kill = start('killed', '--max-range', 1)
    await until(async () => (await collection('killed').estimatedDocumentCount()) >= least)
    await kill()
  }
  assert.ok((await records('killed')).length < 3000)
  await index('killed', '--max-range', 1)
  assert.deepEqual(await records('killed'), expected)

  await Promise.all([
    index('shared', '--to-block', 30, '--max-range', 3),
    index('shared', '--from-block', 31, '--max-range', 3),
  ])
  assert.deepEqual(await records('shared'), expected)
})

test('a reorg is rolled back, whether the indexer is running or not', async () => {
  const { send, index, start } = await emitter()
  await send('publishRange', 1, 1)
  const first = await chain.rpc('evm_snapshot')
  await send('publishRange', 2, 1)
  const second = await chain.rpc('evm_snapshot')
  await send('publishRange', 3, 2)
  const kill = start('reorg', '--follow')
  await until(async () => `${await numbers('reorg')}` === '1,2,3,4')
  await chain.rpc('evm_revert', second)
  await send('publishRange', 5, 1)
  await until(async () => `${await numbers('reorg')}` === '1,2,5')
  await kill()
  await chain.rpc('evm_revert', first)
  await send('publishRange', 6, 1)
  await index('reorg')
  assert.deepEqual(await numbers('reorg'), [1, 6])
})

test('a query by amount range and by address finds the right records', async () => {
  const { send, index } = await emitter()
  const [alice, bob] = ['ab', 'cd'].map((pair) => `0x${pair.repeat(20)}`)
  const amounts = [5, new Decimal128('99.99'), 100n, 2n ** 64n, 10n ** 40n + 1n, 2n ** 256n - 1n, -(2n ** 200n)]
  for (const [n, amount] of amounts.entries())
    await send('publish', { n, amount, to: new Address(n % 2 ? bob : alice) })
  await index('amounts')
  const between = (low, high) =>
    numbers('amounts', {
      'args.document.amount': { $gte: mongo.Decimal128.fromString(low), $lt: mongo.Decimal128.fromString(high) },
    })
  assert.deepEqual(
    [await between('99.99', '1E+30'), await between('1E+39', '1E+78'), await between('-1E+70', '6')],
    [
      [1, 2, 3],
      [4, 5],
      [0, 6],
    ],
  )
  assert.deepEqual(
    await numbers('amounts', { 'args.document.to': bob, 'args.sender': chain.account.toLowerCase() }),
    [1, 3, 5],
  )
  assert.deepEqual((await records('amounts'))[4].rounded, [
    { path: 'args.document.amount', exact: `${10n ** 40n + 1n}` },
  ])
})

test("a payload's names and values stay data, and no payload stops the run", async () => {
  const { send, index } = await emitter()
  const hostile = new SON([
    ['$set', { blockNumber: 0 }],
    ['_id', 'mine'],
    ['a.b', '$where'],
    ['a%2Eb', 2],
    ['', 3],
    ['__proto__', 4],
    ['_bsontype', 'Long'],
    ['re', new BSONRegExp('(', 'zz')],
    ['column', new Binary(Uint8Array.of(1), 7)],
  ])
  for (const payload of [hostile, nested(100), '0x090000000861000200', '0x1234']) await send('publish', payload)
  await index('hostile')
  const [first, deep, broken, plain] = await records('hostile')
  assert.deepEqual(first.args.document, {
    '%24set': { blockNumber: 0 },
    _id: 'mine',
    'a%2Eb': '$where',
    'a%252Eb': 2,
    '%': 3,
    '%5F_proto__': 4,
    '%5Fbsontype': 'Long',
    re: '{"$regularExpression":{"pattern":"(","options":"zz"}}',
    column: '{"$binary":{"base64":"AQ==","subType":"07"}}',
  })
  assert.ok(first.blockNumber > 0 && first.data.toString('hex').includes(encodeHex(hostile).slice(2)))
  assert.deepEqual(
    [deep.args.document, broken.args.document, plain.args.document],
    [nested(100), '0x090000000861000200', '0x1234'],
  )
  await index('named', '--bson', 'document')
  assert.equal((await records('named'))[2].error.code, 'InvalidBoolean')
})

test('records and checkpoints keep format 1, and a stored checkpoint resumes', async () => {
  const { address, send, index } = await emitter()
  const [skipped, receipt] = [await send('publish', { n: 1 }), await send('publish', { n: 2 })]
  const [{ topics, data }] = receipt.logs
  const anchor = ({ blockNumber, blockHash }) => ({ number: Number(blockNumber), hash: blockHash })
  const filter = { topics: [[topics[0]]], address: [address] }
  const filterId = keccak256(mongo.BSON.serialize({ address: filter.address, topics: filter.topics })).slice(2, 18)
  const checkpoint = {
    _id: `31337:${filterId}:0`,
    format: 1,
    chainId: 31337,
    filter,
    fromBlock: 0,
    trail: [{ number: -1, hash: null }, anchor(skipped)],
    writtenTo: anchor(skipped).number,
  }
  await collection('stored.checkpoints').insertOne({ ...checkpoint })
  await index('scratch')
  const [first] = await records('scratch')
  await collection('stored').insertOne(first)
  await index('stored')

  const { blockHash, transactionHash } = receipt
  const { number } = anchor(receipt)
  const [{ collection: uuid, decoder, genesis, ...saved }] = await records('stored.checkpoints')
  assert.deepEqual(saved, {
    ...checkpoint,
    trail: [...checkpoint.trail, anchor(receipt)],
    writtenTo: number,
    recordedTo: number,
  })
  assert.match(`${uuid} ${decoder} ${genesis}`, /^\w{32} \w{16} 0x\w{64}$/)
  assert.deepEqual(
    (await records('stored')).slice(1).map((record) => ({ ...record, data: `0x${record.data.toString('hex')}` })),
    [
      {
        _id: `31337:${blockHash}:0:0`,
        format: 1,
        chainId: 31337,
        address,
        blockNumber: number,
        blockHash,
        blockTimestamp: Number((await chain.client.getBlock({ blockHash })).timestamp),
        transactionHash,
        transactionIndex: 0,
        logIndex: 0,
        topics,
        data,
        eventName: 'Published',
        args: { sender: chain.account.toLowerCase(), document: { n: 2 } },
      },
    ],
  )
})

test("a record that a user's index refuses keeps its data, and the run goes on", async () => {
  const { send, index } = await emitter()
  await collection('refused').createIndex({ 'args.document.a': 1, 'args.document.b': 1 })
  const payloads = [{ n: 1 }, { n: 2, a: [1, 2], b: [3, 4] }, { n: 3 }]
  for (const payload of payloads) await send('publish', payload)
  await index('refused')
  const stored = await records('refused')
  assert.deepEqual(
    stored.map(({ args, error }) => args?.document.n ?? error.code),
    [1, 'Refused', 3],
  )
  assert.match(stored[1].error.message, /parallel arrays/)
  assert.ok(stored[1].data.toString('hex').includes(encodeHex(payloads[1]).slice(2)))
})
