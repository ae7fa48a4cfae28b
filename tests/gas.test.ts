import assert from 'node:assert/strict'
import { test } from 'node:test'
import { devNode } from './harness/dev-node.js'
import { deployLibraryProbe, growthFigures, readerFigures, utilsFigures } from './harness/gas/libraries.js'
import { HARDFORK } from './harness/gas/probe.js'
import { schemaFigures } from './harness/gas/schemas.js'
import { signingFigures } from './harness/gas/signing.js'

const chain = await devNode('--hardfork', HARDFORK)
const probe = await deployLibraryProbe(chain)
const [schemas, signing] = [await schemaFigures(chain, false), await signingFigures(chain, false)]

function holds(figures, count, measure) {
  const bounded = figures.filter(({ ceiling }) => ceiling !== undefined)
  assert.equal(bounded.length, count)
  assert.deepEqual(
    bounded.filter((figure) => measure(figure) > figure.ceiling),
    [],
  )
}

test('the libraries are under every ceiling', async () => {
  holds([...(await utilsFigures(probe)), ...(await readerFigures(probe))], 14, ({ gas }) => gas)
})

test('generated code is under every ceiling', () => {
  holds([...schemas.calls, schemas.codeSize, signing.hash], 6, ({ gas }) => gas)
})

test('a transaction costs less than its twin with a struct', () => {
  holds([...schemas.transactions, ...signing.transactions], 3, ({ bson, struct }) => bson / struct)
})

// The EVM's own price of memory is quadratic, which accounts for what lies above ten.
test('ten times the items, fields or levels cost at most twelve times the gas', async () => {
  assert.deepEqual(
    [...schemas.growth, ...(await growthFigures(probe))].filter(({ small, large }) => large > 12 * small),
    [],
  )
})
