// `make diff-engine`. SEED and CALLS set the run, and CALLDATA replays one call.
// RPC_URL and ENGINE_ADDRESS point it at your own dev node and deployment.

import { createPublicClient, type Hex, http, toFunctionSelector, toFunctionSignature } from 'viem'
import { connect } from '../chain.js'
import { startAnvil } from '../servers.js'
import { setting } from '../settings.js'
import { compile } from '../solidity.js'
import { FUNCTIONS } from './calls.js'
import { compare, diff, differs, type Mismatch, type Target } from './run.js'

const { RPC_URL, ENGINE_ADDRESS, CALLDATA } = process.env

async function engineAt(url: string): Promise<Target> {
  const address =
    (ENGINE_ADDRESS as Hex | undefined) ||
    (await (await connect(url)).deploy(compile('contracts/src/BsonEngine.sol', 'BsonEngine')))
  if (!(await createPublicClient({ transport: http(url) }).getCode({ address })))
    throw new Error(`there is no contract at ${address}`)
  return { url, address }
}

function fail({ calldata, wasm, contract }: Mismatch): void {
  const called = FUNCTIONS.find((item) => calldata.startsWith(toFunctionSelector(item)))
  console.error(`The engines differ on ${called ? toFunctionSignature(called) : 'an unknown selector'}.`)
  for (const [name, { success, data }] of Object.entries({ wasm, contract }))
    console.error(`  ${name} ${success ? 'returns' : 'reverts'}: ${data}`)
  console.error(`Replay it with: make diff-engine CALLDATA=${calldata}`)
  process.exitCode = 1
}

async function run(target: Target): Promise<void> {
  if (CALLDATA) {
    const mismatch = (await compare(target, [CALLDATA as Hex])).find(differs)
    return mismatch ? fail(mismatch) : console.log('The engines agree on this call.')
  }
  const [seed, count] = [setting('SEED', 1, 0), setting('CALLS', 5000, 1)]
  const showProgress = (agreed: number): unknown =>
    process.stderr.isTTY && process.stderr.write(`${agreed} of ${count}\r`)
  const { agreed, outcomes, mismatch } = await diff(target, seed, count, showProgress)
  const returned = [...outcomes.values()].reduce((sum, outcome) => sum + outcome.returned, 0)
  console.log(`${agreed} calls agree with SEED=${seed}: ${returned} returned and ${agreed - returned} reverted.`)
  if (mismatch) fail(mismatch)
}

const anvil = RPC_URL ? undefined : await startAnvil()
try {
  if (ENGINE_ADDRESS && !RPC_URL) throw new Error('ENGINE_ADDRESS needs RPC_URL')
  await run(await engineAt(RPC_URL || (anvil?.url as string)))
} catch (error) {
  console.error(`diff: ${(error as { shortMessage?: string }).shortMessage ?? (error as Error).message}`)
  process.exitCode = 2
} finally {
  await anvil?.stop()
}
