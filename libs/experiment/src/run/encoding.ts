import { Encoder } from 'cbor-x';

// Standard CBOR (RFC 8949) without the library's own extensions, so that stored results outlive it.
const cbor = new Encoder({ useRecords: false, mapsAsObjects: true, variableMapSize: true });

/** Unlike JSON, this keeps NaN, infinities and typed arrays. */
export function encode(value: unknown): Uint8Array {
  // The encoder hands out views of one buffer, which a message between threads would copy whole.
  return new Uint8Array(cbor.encode(value));
}

export function decode<Value>(bytes: Uint8Array): Value {
  return cbor.decode(bytes) as Value;
}
