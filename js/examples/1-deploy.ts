// Deploy a contract that holds a document.

import { encodeHex } from 'evm-bson'
import { compile } from '../../tests/harness/solidity.js'
import { withChain } from './setup.js'

await withChain(async ({ client }) => {
  const { abi, bytecode } = compile('contracts/examples/DocumentStore.sol', 'DocumentStore')
  const hash = await client.deployContract({ abi, bytecode, args: [encodeHex({ name: 'Ada', age: 36 })] })
  const { contractAddress } = await client.waitForTransactionReceipt({ hash })
  console.log(`Deployed at ${contractAddress}`)
})
