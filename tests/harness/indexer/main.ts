// `make simulate`. SEEDS says how many runs, and SEED which is the first.

import { startMongod } from '../servers.js'
import { setting } from '../settings.js'
import { simulate } from './simulation.js'

const AT_ONCE = 6
const [first, count] = [setting('SEED', 1, 0), setting('SEEDS', 300, 1)]
const seeds = Array.from({ length: count }, (_, index) => first + index).values()
const mongod = await startMongod()
const failures: unknown[] = []
const runSeeds = async (): Promise<void> => {
  for (const seed of seeds)
    await simulate(mongod.url, seed).catch((error) => failures.push(error) && console.error(error))
}
await Promise.all(Array.from({ length: AT_ONCE }, runSeeds))
await mongod.stop()
console.log(`${count - failures.length} of ${count} runs ended with the store equal to the chain`)
process.exitCode = failures.length > 0 ? 1 : 0
