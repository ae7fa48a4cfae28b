// Listen for events as they come.

import { encodeCalldata, watchLogs } from 'evm-bson'
import { withStore } from './setup.js'

await withStore(async ({ url, send, abi, address }) => {
  const publish = async (): Promise<void> => {
    for (const n of [1, 2, 3]) await send(address, encodeCalldata({ abi, functionName: 'publish', args: [{ n }] }))
  }
  const listen = async (): Promise<void> => {
    for await (const { args } of watchLogs({ provider: url, abi, address, fromBlock: 0, pollInterval: 50 })) {
      console.log('Heard', args.document)
      if (args.document.n === 3) break
    }
  }
  await Promise.all([listen(), publish()])
})
