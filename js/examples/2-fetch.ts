// Fetch the document that a contract holds.

import { decodeResult, encodeCalldata } from 'evm-bson'
import { withStore } from './setup.js'

await withStore(async ({ client, abi, address }) => {
  const { data = '0x' } = await client.call({ to: address, data: encodeCalldata({ abi, functionName: 'document' }) })
  console.log(decodeResult({ abi, functionName: 'document', data }))
})
