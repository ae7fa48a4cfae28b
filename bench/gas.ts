// `make gas`

import { connect } from '../tools/chain.js'
import { deployProbe, type Figure, growthFigures, readerFigures, twinFigures, utilsFigures } from '../tools/gas.js'
import { startAnvil } from '../tools/servers.js'
import { printTable, verdict } from './report.js'

const ceilingOf = ({ gas, ceiling }: Figure): string => verdict(ceiling.toLocaleString('en-US'), gas <= ceiling)

const anvil = await startAnvil()
try {
  const chain = await connect(anvil.url)
  const probe = await deployProbe(chain)
  printTable('BsonUtils', [
    ['Call', 'Gas', 'Ceiling', 'The original'],
    ...(await utilsFigures(probe)).map((figure) => [figure.name, figure.gas, ceilingOf(figure), figure.original ?? '']),
  ])
  printTable('BsonReader and BsonWriter', [
    ['Work', 'Gas', 'Ceiling'],
    ...(await readerFigures(probe)).map((figure) => [figure.name, figure.gas, ceilingOf(figure)]),
  ])
  const { bson, struct } = await twinFigures(chain)
  printTable('A transaction that reads five fields and emits the invoice', [
    ['BSON', 'ABI struct', 'Ratio', 'Ceiling'],
    [bson, struct, (bson / struct).toFixed(3), verdict('0.77', bson / struct <= 0.77)],
  ])
  printTable('Growth', [
    ['Call', 'Small', 'Large', 'Ratio'],
    ...(await growthFigures(probe)).map(({ name, small, large }) => [name, small, large, (large / small).toFixed(1)]),
  ])
} finally {
  await anvil.stop()
}
