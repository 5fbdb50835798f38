import { Readable, pipeline } from 'node:stream';
import { LIMITS } from '../limits.js';
import { CHUNK_BYTES, type Source, atMost, damaged } from './source.js';

export function gunzipped({ name, chunks }: Source): Source {
  return {
    name,
    async *chunks() {
      const { createGunzip } = await import('node:zlib');
      // A failure of either stream surfaces in the iteration below.
      const unpacked = pipeline(Readable.from(chunks()), createGunzip({ chunkSize: CHUNK_BYTES }), () => undefined);
      try {
        yield* atMost(LIMITS.unpackedBytes, name, unpacked);
      } catch (cause) {
        throw damaged(name, 'gzip file', cause);
      }
    },
  };
}
