// The indexer on a sharded cluster, while one shard is down. `make simulate` runs it.

import assert from 'node:assert/strict'
import { test } from 'node:test'
import { setTimeout } from 'node:timers/promises'
import { runIndexer } from 'evm-bson/indexer'
import { MongoClient } from 'mongodb'
import { QUICK, untilEqual } from '../harness/indexer/workers.js'
import { MockChain } from '../harness/mock-chain.js'
import { until } from '../harness/processes.js'
import { startMongod, startMongos } from '../harness/servers.js'

async function startSet(name, role) {
  const server = await startMongod(role, '--replSet', name, '--oplogSize', '64')
  const { host } = new URL(server.url)
  const client = new MongoClient(server.url, { directConnection: true })
  const members = [{ _id: 0, host }]
  await client.db('admin').command({ replSetInitiate: { _id: name, members, configsvr: role === '--configsvr' } })
  await until(async () => (await client.db('admin').command({ hello: 1 })).isWritablePrimary)
  await client.close()
  return { ...server, address: `${name}/${host}` }
}

test('a stopped shard is an outage, and no record is refused for it', async (t) => {
  const sets = await Promise.all([
    startSet('config', '--configsvr'),
    startSet('a', '--shardsvr'),
    startSet('b', '--shardsvr'),
  ])
  const [config, ...shards] = sets
  const router = await startMongos(config.address)
  const client = new MongoClient(router.url)
  t.after(() => client.close().then(() => Promise.all([router, ...sets].map(({ stop }) => stop()))))
  const admin = client.db('admin')
  for (const { address } of shards) await admin.command({ addShard: address })
  await admin.command({ enableSharding: 'shop', primaryShard: 'a' })
  await admin.command({ shardCollection: 'shop.events', key: { _id: 'hashed' } })

  const [chain, database, notices] = [new MockChain(3000, (n) => [n, n]), client.db('shop'), []]
  let block = 0
  const done = runIndexer({
    ...{ ...QUICK, provider: chain, database, toBlock: 'latest', maxRange: 20, leaseTime: 6000, retries: 100 },
    onRetry: ({ message }) => notices.push(message),
    onProgress: (progress) => (block = progress.block),
  })
  await Promise.race([done, until(() => block > 100)])
  await shards[1].kill()
  // The router looks for the shard this long before it gives up on a write.
  await Promise.race([done, setTimeout(70_000)])
  await shards[1].restart()
  await done
  t.diagnostic(notices.join('\n'))
  assert.match(notices.join(), /waiting for MongoDB/)
  await untilEqual(database, chain.logs, 0)
  assert.equal(await database.collection('events').countDocuments({ args: { $exists: false } }), 0)
})
