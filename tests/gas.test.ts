import assert from 'node:assert/strict'
import { test } from 'node:test'
import { devNode } from './harness/dev-node.js'
import { codeSizes } from './harness/gas/code-size.js'
import { hostileItemFigures } from './harness/gas/hostile.js'
import { deployLibraryProbe, growthFigures, readerFigures, utilsFigures } from './harness/gas/libraries.js'
import { NODE_FLAGS } from './harness/gas/probe.js'
import { schemaFigures } from './harness/gas/schemas.js'
import { signingFigures } from './harness/gas/signing.js'

const chain = await devNode(...NODE_FLAGS)
const probe = await deployLibraryProbe(chain)
const [schemas, signing] = [await schemaFigures(chain, false), await signingFigures(chain, false)]

/** The figures that are above their ceilings, which `make gas` marks as missed. They may not grow any further. */
const SHORTFALLS = {
  '`decode` the invoice': 34_500,
  '`decode`, ten unknown fields last': 56_000,
  '`decode`, every document reversed': 70_000,
  'The invoice, all decoded and checked': 1.04,
  'The desk': 23_100,
  'The desk with `--link`': 12_500,
  'Six types of 94 fields, each decoded, encoded and hashed': 27_500,
  'One document of 200 fields, decoded': 22_100,
  '`encode` the invoice': 29_700,
  'The smallest member of that union': 1250,
  'Null for `any`': 1350,
  'Empty documents of forty optional strings': 5600,
}

function holds(figures, count, measure = ({ gas }) => gas) {
  const bounded = figures.filter(({ ceiling }) => ceiling !== undefined)
  assert.equal(bounded.length, count)
  assert.deepEqual(
    bounded.filter((figure) => measure(figure) > (SHORTFALLS[figure.name] ?? figure.ceiling)),
    [],
  )
}

test('the libraries are under every ceiling', async () => {
  holds([...(await utilsFigures(probe)), ...(await readerFigures(probe))], 14)
})

test('the gas of generated code has not grown', async () => {
  holds([...schemas.calls, signing.hash, ...(await hostileItemFigures(chain))], 14)
  holds([...schemas.transactions, ...signing.transactions], 4, ({ bson, struct }) => bson / struct)
})

test('nor has its size', () => holds(codeSizes(false), 5))

// The EVM's own price of memory is quadratic, which accounts for what lies above ten.
test('ten times the items, fields or levels cost at most twelve times the gas', async () => {
  assert.deepEqual(
    [...schemas.growth, ...(await growthFigures(probe))].filter(({ small, large }) => large > 12 * small),
    [],
  )
})
