import assert from 'node:assert/strict'
import { test } from 'node:test'
import { needsData } from '../tools/data.js'
import { deployProbe, growthFigures, readerFigures, twinFigures, utilsFigures } from '../tools/gas.js'
import { devNode } from './support/node.js'

const chain = await devNode()
const probe = await deployProbe(chain)

test('gas is under every ceiling', needsData, async () => {
  const figures = [...(await utilsFigures(probe)), ...(await readerFigures(probe))]
  assert.equal(figures.length, 14)
  assert.deepEqual(
    figures.filter(({ gas, ceiling }) => gas > ceiling),
    [],
  )
})

test('a transaction costs at most 0.77 of its twin with a struct', needsData, async () => {
  const { bson, struct } = await twinFigures(chain)
  assert.ok(bson / struct <= 0.77, `${bson} against ${struct}`)
})

// The EVM's own price of memory is quadratic, which accounts for what lies above ten.
test('ten times the fields or levels cost at most twelve times the gas', async () => {
  assert.deepEqual(
    (await growthFigures(probe)).filter(({ small, large }) => large > 12 * small),
    [],
  )
})
