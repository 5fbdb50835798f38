let buffer = new Float64Array(0);

/** Room for at least `length` losses, shared by every tail in the thread: its contents last until the next call. */
export function workspace(length: number): Float64Array {
  if (buffer.length < length) buffer = new Float64Array(length);
  return buffer;
}
