import { after } from 'node:test'
import { encodeCalldata } from 'evm-bson'
import { connect } from './chain.js'
import { startAnvil } from './servers.js'
import { compile } from './solidity.js'

/** A dev node for this test file. */
export async function devNode(...options) {
  const anvil = await startAnvil(...options, ...(process.env.OPTIMIZE === 'false' ? ['--disable-code-size-limit'] : []))
  after(() => anvil.stop())
  const chain = await connect(anvil.url)
  const rpc = (method, ...params) => chain.client.request({ method, params })
  return {
    ...chain,
    rpc,
    /** Deploys one of the contracts in contracts/test/probes. */
    async probe(name) {
      const artifact = compile(`contracts/test/probes/${name}.sol`, name)
      const { abi } = artifact
      const address = await chain.deploy(artifact)
      return {
        abi,
        address,
        send: (functionName, ...args) => chain.send(address, encodeCalldata({ abi, functionName, args })),
      }
    },
  }
}
