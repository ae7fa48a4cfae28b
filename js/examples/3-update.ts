// Update one field of the document. The contract patches it in place.

import { decode, encodeCalldata, type Hex } from 'evm-bson'
import { withStore } from './setup.js'

await withStore(async ({ client, abi, address }) => {
  const data = encodeCalldata({ abi, functionName: 'update', args: [{ age: 37 }] })
  await client.waitForTransactionReceipt({ hash: await client.sendTransaction({ to: address, data }) })
  console.log(decode((await client.readContract({ abi, address, functionName: 'document' })) as Hex))
})
