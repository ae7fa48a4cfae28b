// Your own class through a contract: a lamp whose power status is an enum, stored as a boolean.

import { type Codec, type CodecProvider, CodecRegistry, decodeLogs, encodeCalldata } from 'evm-bson'
import { withStore } from './setup.js'

enum PowerStatus {
  Off = 'off',
  On = 'on',
}

class Lamp {
  constructor(
    readonly room: string,
    readonly power: PowerStatus,
  ) {}
}

const powerStatusCodec: Codec<PowerStatus> = {
  type: PowerStatus,
  encode: (writer, status) => writer.writeBoolean(status === PowerStatus.On),
  decode: (reader) => (reader.readBoolean() ? PowerStatus.On : PowerStatus.Off),
}

/** A provider, because a lamp's codec needs another from the registry. */
const lampProvider: CodecProvider = (type, registry) => {
  if (type !== Lamp) return undefined
  const power = registry.get<PowerStatus>(PowerStatus)
  const codec: Codec<Lamp> = {
    type,
    encode(writer, lamp) {
      writer.beginDocument().writeName('room').writeString(lamp.room).writeName('power').write(lamp.power, power).end()
    },
    decode(reader) {
      reader.beginDocument()
      reader.readName('room')
      const room = reader.readString()
      reader.readName('power')
      const lamp = new Lamp(room, reader.read(power))
      reader.end()
      return lamp
    },
  }
  return codec
}

const registry = CodecRegistry.fromRegistries(
  CodecRegistry.fromCodecs(powerStatusCodec),
  CodecRegistry.fromProviders(lampProvider),
  CodecRegistry.default,
)

await withStore(async ({ send, abi, address }) => {
  const lamp = new Lamp('hall', PowerStatus.On)
  const { logs } = await send(address, encodeCalldata({ abi, functionName: 'publish', args: [lamp], registry }))
  console.log('On chain:', decodeLogs({ abi, logs })[0]?.args.document)
  console.log('Read back:', decodeLogs({ abi, logs, registry, as: Lamp })[0]?.args.document)
})
