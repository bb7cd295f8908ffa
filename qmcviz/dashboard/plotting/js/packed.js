/** The arrays of a scene, which travel as text. */

export function bytesOf(base64) {
  const text = atob(base64)
  const bytes = new Uint8Array(text.length)
  for (let k = 0; k < text.length; k++) bytes[k] = text.charCodeAt(k)
  return bytes
}

/** For `JSON.parse`. */
export function unpacked(key, value) {
  const packed = value?.floats ?? value?.bytes
  if (typeof packed !== "string") return value
  return "bytes" in value ? bytesOf(packed) : new Float64Array(bytesOf(packed).buffer)
}
