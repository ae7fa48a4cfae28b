// A viem client for a dev node, whose accounts are unlocked.

import {
  type Address,
  createWalletClient,
  type Hex,
  http,
  keccak256,
  publicActions,
  type TransactionReceipt,
} from 'viem'
import { foundry } from 'viem/chains'
import { type Artifact, compile, type Settings } from './solidity.js'

export type Chain = Awaited<ReturnType<typeof connect>>

export async function connect(url: string) {
  const transport = http(url, { timeout: 120_000 })
  const [account] = (await createWalletClient({ transport }).getAddresses()) as [Address]
  const client = createWalletClient({ account, chain: foundry, transport, pollingInterval: 10, cacheTime: 0 }).extend(
    publicActions,
  )

  async function mined(hash: Hex): Promise<TransactionReceipt> {
    const receipt = await client.waitForTransactionReceipt({ hash, checkReplacement: false })
    if (receipt.status !== 'success') throw new Error(`transaction ${hash} reverted`)
    return receipt
  }

  async function deploy({ abi, bytecode }: Artifact, args: unknown[] = []): Promise<Address> {
    return (await mined(await client.deployContract({ chain: null, abi, bytecode, args }))).contractAddress as Address
  }

  return {
    url,
    client,
    account,
    send: async (to: Address, data: Hex) => mined(await client.sendTransaction({ chain: null, to, data })),
    /** Puts code at a new address, however large it is, with no constructor. */
    async place({ runtimeCode }: Artifact): Promise<Address> {
      const address = keccak256(runtimeCode).slice(0, 42) as Address
      await client.request({ method: 'anvil_setCode', params: [address, runtimeCode] } as never)
      return address
    },
    deploy,
    /** Deploys `BsonRuntime` for code that needs it, and gives that code with its address. */
    async link(artifact: Artifact, settings?: Settings): Promise<Artifact> {
      if (!artifact.needsLinking) return artifact
      const runtime = await this.place(compile('contracts/src/BsonRuntime.sol', 'BsonRuntime', settings))
      const linked = (code: Hex): Hex => code.replaceAll(/__\$\w{34}\$__/g, runtime.slice(2)) as Hex
      return { ...artifact, bytecode: linked(artifact.bytecode), runtimeCode: linked(artifact.runtimeCode) }
    },
  }
}
