// The invoice in other formats. Amounts and addresses stay text, and nothing checks them.

import avro from 'avsc'
import type { Document } from 'evm-bson'
import { Packr } from 'msgpackr'
import protobuf from 'protobufjs'

interface Format {
  pack(form: Document): Buffer
  unpack(data: Buffer): Document
}

const packr = new Packr({ useRecords: false })

/** Neither format with a schema has a date or a `bigint`. */
const flattened = (form: Document): Document => ({
  ...form,
  issued: +form.issued,
  due: +form.due,
  nonce: `${form.nonce}`,
})
const revived = (read: Document): Document =>
  Object.assign(read, { issued: new Date(read.issued), due: new Date(read.due), nonce: BigInt(read.nonce) })

const avroInvoice = avro.Type.forValue({
  id: '',
  issued: Math.PI,
  due: Math.PI,
  seller: { name: '', city: '', wallet: '' },
  buyer: { name: '', city: '', wallet: '' },
  items: [{ sku: '', description: '', qty: 1, price: '' }],
  total: '',
  nonce: '',
})

const protoInvoice = protobuf
  .parse(`syntax = "proto3";
    message Party { string name = 1; string city = 2; string wallet = 3; }
    message Item { string sku = 1; string description = 2; int32 qty = 3; string price = 4; }
    message Invoice {
      string id = 1; double issued = 2; double due = 3; Party seller = 4; Party buyer = 5;
      repeated Item items = 6; string total = 7; string nonce = 8;
    }`)
  .root.lookupType('Invoice')

export const FORMATS: Record<string, Format> = {
  'msgpackr, unchecked': { pack: (form) => packr.pack(form), unpack: (data) => packr.unpack(data) },
  avsc: {
    pack: (form) => avroInvoice.toBuffer(flattened(form)),
    unpack: (data) => revived(avroInvoice.fromBuffer(data)),
  },
  protobufjs: {
    pack: (form) => protoInvoice.encode(flattened(form)).finish() as Buffer,
    unpack: (data) => revived(protoInvoice.decode(data)),
  },
}
