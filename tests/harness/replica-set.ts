import { MongoClient } from 'mongodb'
import { until } from './processes.js'
import { startMongod } from './servers.js'

/** Three mongods that hold an election within seconds. */
export async function startReplicaSet() {
  const servers = await Promise.all([0, 1, 2].map(() => startMongod('--replSet', 'set', '--oplogSize', '64')))
  const hosts = servers.map(({ url }) => new URL(url).host)
  const ask = async ({ url }, command) => {
    const client = new MongoClient(url, { directConnection: true })
    return client
      .db('admin')
      .command(command)
      .finally(() => client.close())
  }
  const members = hosts.map((host, _id) => ({ _id, host }))
  const settings = { electionTimeoutMillis: 2000, heartbeatIntervalMillis: 200 }
  await ask(servers[0], { replSetInitiate: { _id: 'set', members, settings } })
  const roles = () => Promise.all(servers.map((server) => ask(server, { hello: 1 })))
  await until(async () => (await roles()).every((role) => role.isWritablePrimary || role.secondary))
  return {
    url: `mongodb://${hosts}/?replicaSet=set`,
    killPrimary: async () => servers[(await roles()).findIndex((role) => role.isWritablePrimary)].kill(),
    stop: () => Promise.all(servers.map((server) => server.stop())),
  }
}
