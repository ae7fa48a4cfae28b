import { wrongType } from '../base/error.js'
import { type Data, type Document, isData } from '../base/types.js'
import { Decoder } from '../document/decoder.js'
import { NO_OPTIONS } from '../document/options.js'
import { fullRuntime } from '../wasm/instance.js'
import { describe } from './description.js'
import type { Schema } from './schema.js'

/** What viem's `signTypedData` takes. For ethers, pass its `domain`, `types` and `message`. */
export interface TypedData<Domain> {
  domain: Domain
  /** With no `EIP712Domain`, and no unused type. */
  types: Record<string, { name: string; type: string }[]>
  primaryType: string
  message: Document
}

const descriptions = /* @__PURE__ */ new WeakMap<object, string>()

/**
 * A value, or a payload, as EIP-712 typed data in which a wallet shows amounts and dates as text. The generated
 * `hashStruct` gives the same hash. A schema that cannot be signed safely is an `InvalidSchema`.
 *
 * @example await wallet.signTypedData(toTypedData({ schema: Order, domain, value: order }))
 */
export function toTypedData<Output, Input, const Domain extends object>(options: {
  schema: Schema<Output, Input>
  domain: Domain
  value: NoInfer<Input> | Data
}): TypedData<Domain> {
  const { schema, domain, value } = options ?? {}
  const description = descriptions.get(schema) ?? describeForSigning(schema)
  if (typeof domain !== 'object' || domain === null) throw wrongType('an EIP-712 domain', domain)
  // The signature covers values, so a payload is first brought into its one written form.
  const payload = schema.encode((isData(value) ? schema.decode(value) : value) as Input)
  const wasm = fullRuntime()
  const length = wasm.loadText(description, payload)
  wasm.finish(wasm.startTape().typed_data(wasm.length, wasm.flags, length))
  return { domain, ...(Decoder.of(NO_OPTIONS).read(wasm) as Omit<TypedData<Domain>, 'domain'>) }
}

/** Refuses a schema that cannot be signed, before any fault in a value can hide that. */
function describeForSigning(schema: Parameters<typeof describe>[0]): string {
  const description = JSON.stringify(describe(schema))
  const wasm = fullRuntime()
  wasm.loadText(description)
  wasm.finish(wasm.start().check_signable(wasm.length, wasm.flags))
  descriptions.set(schema, description)
  return description
}
