/** PDU fields are described once; parsing, building and the TypeScript type all follow from the description. */
import { readBits, writeBits } from "../common/bits.js";

export interface Field<Value> {
  read(octets: Uint8Array): Value;
  write(octets: Uint8Array, value: Value): void;
}

export type ValueOf<Described> = Described extends Field<infer Value> ? Value : never;

/** An unsigned big-endian number. Offsets count bits from the start of the PDU. */
export function uint(offset: number, width: number): Field<number> {
  return {
    read: (octets) => readBits(octets, offset, width),
    write(octets, value) {
      if (!Number.isInteger(value) || value < 0 || value >= 2 ** width) {
        throw new RangeError(`${value} does not fit the ${width}-bit field at bit ${offset}`);
      }
      writeBits(octets, offset, width, value);
    },
  };
}

/** A field seen through a conversion and its inverse. */
export function mapped<Raw, Value>(
  field: Field<Raw>,
  toValue: (raw: Raw) => Value,
  toRaw: (value: Value) => Raw,
): Field<Value> {
  return {
    read: (octets) => toValue(field.read(octets)),
    write: (octets, value) => field.write(octets, toRaw(value)),
  };
}

export function flag(offset: number): Field<boolean> {
  return mapped(uint(offset, 1), Boolean, Number);
}

/** Two's complement. */
export function int(offset: number, width: number): Field<number> {
  const range = 2 ** width;
  return mapped(
    uint(offset, width),
    (raw) => (raw >= range / 2 ? raw - range : raw),
    (value) => (value < 0 ? value + range : value),
  );
}

/** A number whose high and low bits lie apart, each given as offset and width. */
export function split(high: [number, number], low: [number, number]): Field<number> {
  const scale = 2 ** low[1];
  return mapped(
    layout({ high: uint(...high), low: uint(...low) }),
    (parts) => parts.high * scale + parts.low,
    (value) => ({ high: Math.floor(value / scale), low: value % scale }),
  );
}

/** Named fields. A layout is itself a field, so layouts nest. */
export function layout<Fields extends Record<string, Field<unknown>>>(
  fields: Fields,
): Field<{ [Name in keyof Fields]: ValueOf<Fields[Name]> }> {
  const entries = Object.entries(fields);
  return {
    read(octets) {
      const values: Record<string, unknown> = {};
      for (const [name, field] of entries) values[name] = field.read(octets);
      return values as { [Name in keyof Fields]: ValueOf<Fields[Name]> };
    },
    write(octets, values) {
      for (const [name, field] of entries) field.write(octets, values[name]);
    },
  };
}

/** A PDU of `length` octets, with zeros wherever the layout says nothing. */
export function build<Value>(described: Field<Value>, value: Value, length: number): Uint8Array {
  const octets = new Uint8Array(length);
  described.write(octets, value);
  return octets;
}
