// Emit a document as an event, and read it from the receipt.

import { Decimal128, decodeLogs, encodeCalldata } from 'evm-bson'
import { withStore } from './setup.js'

await withStore(async ({ client, abi, address }) => {
  const data = encodeCalldata({ abi, functionName: 'publish', args: [{ bonus: new Decimal128('107.78') }] })
  const { logs } = await client.waitForTransactionReceipt({ hash: await client.sendTransaction({ to: address, data }) })
  for (const { eventName, args } of decodeLogs({ abi, logs })) console.log(eventName, args.document)
})
