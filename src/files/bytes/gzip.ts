import { Readable, pipeline } from 'node:stream';
import { checkUnpacked } from '../limits.js';
import { CHUNK_BYTES, type Source, damaged } from './source.js';

export function gunzipped({ name, chunks }: Source): Source {
  return {
    name,
    async *chunks() {
      const { createGunzip } = await import('node:zlib');
      const gunzip = createGunzip({ chunkSize: CHUNK_BYTES });
      let size = 0;
      try {
        // A failure of either stream surfaces in the iteration.
        for await (const chunk of pipeline(Readable.from(chunks()), gunzip, () => undefined)) {
          size += chunk.length;
          checkUnpacked(name, gunzip.bytesWritten, size);
          yield chunk;
        }
      } catch (cause) {
        throw damaged(name, 'gzip file', cause);
      }
    },
  };
}
