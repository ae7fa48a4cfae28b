// The numbers that both sides of the tape share. `crates/evm-bson-wasm/src/tag.rs` holds the same.

/** A BSON value's tag is its type byte. */
export enum Tag {
  End = 0x00,
  Double = 0x01,
  String = 0x02,
  Document = 0x03,
  Array = 0x04,
  Binary = 0x05,
  Undefined = 0x06,
  ObjectId = 0x07,
  Boolean = 0x08,
  DateTime = 0x09,
  Null = 0x0a,
  Regex = 0x0b,
  DbPointer = 0x0c,
  Code = 0x0d,
  Symbol = 0x0e,
  CodeWithScope = 0x0f,
  Int32 = 0x10,
  Timestamp = 0x11,
  Int64 = 0x12,
  Decimal128 = 0x13,
  Uint256 = 0x20,
  Int256 = 0x21,
  Address = 0x22,
  FarDateTime = 0x23,
  Uuid = 0x24,
  Hex = 0x25,
  FixedHex = 0x26,
  FixedArray = 0x27,
  Tuple = 0x28,
  AddressText = 0x29,
  MaxKey = 0x7f,
  MinKey = 0xff,
}

export enum Flag {
  None = 0,
  HexIn = 1,
  HexOut = 2,
  Strict = 4,
  RawDocuments = 8,
  AnyValue = 16,
  Last = 32,
}

export enum Subtype {
  Generic = 0x00,
  LegacyUuid = 0x03,
  Uuid = 0x04,
  Uint256 = 0xe0,
  Int256 = 0xe1,
  Address = 0xe2,
}

/** The words of the reply, each an address or a length. */
export enum Reply {
  Output,
  OutputLength,
  Narrow,
  NarrowLength,
  Wide,
  WideLength,
  Tape,
}

export enum Limit {
  Depth = 100,
  Document = 16 * 1024 * 1024,
  Input = 96 * 1024 * 1024,
  NameSlots = 4096,
  AddressSlots = 256,
}

/** The parts of a head on the tape from Wasm, above its tag. */
export enum Head {
  NewName = 1 << 8,
  SlotShift = 16,
}
