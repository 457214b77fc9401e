/** How a binary format stores a number. */
export interface NumberType {
  bytes: number;
  /** The least and the greatest value of a whole-number type. */
  limits?: [number, number];
  read: (view: DataView, at: number, littleEndian: boolean) => number;
}

export const NUMBER_TYPES = {
  int8: { bytes: 1, limits: [-128, 127], read: (view, at) => view.getInt8(at) },
  uint8: { bytes: 1, limits: [0, 255], read: (view, at) => view.getUint8(at) },
  int16: { bytes: 2, limits: [-32_768, 32_767], read: (view, at, little) => view.getInt16(at, little) },
  uint16: { bytes: 2, limits: [0, 65_535], read: (view, at, little) => view.getUint16(at, little) },
  int32: { bytes: 4, limits: [-(2 ** 31), 2 ** 31 - 1], read: (view, at, little) => view.getInt32(at, little) },
  uint32: { bytes: 4, limits: [0, 2 ** 32 - 1], read: (view, at, little) => view.getUint32(at, little) },
  float32: { bytes: 4, read: (view, at, little) => view.getFloat32(at, little) },
  float64: { bytes: 8, read: (view, at, little) => view.getFloat64(at, little) },
} satisfies Record<string, NumberType>;

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}
