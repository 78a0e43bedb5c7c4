import { once } from 'node:events';
import type { Writable } from 'node:stream';

const BATCH_LENGTH = 1 << 16;

/** Gathers text into few writes, and makes its caller wait for a slow reader. */
export class BatchedWriter {
  private text = '';

  constructor(private readonly stream: Writable) {}

  write(text: string): void {
    this.text += text;
  }

  get isFull(): boolean {
    return this.text.length >= BATCH_LENGTH;
  }

  async flush(): Promise<void> {
    if (this.text === '') return;
    const hasRoom = this.stream.write(this.text);
    this.text = '';
    if (hasRoom) return;
    await once(this.stream, 'drain').catch((error: NodeJS.ErrnoException) => {
      // The reader has left. Whether that ends the command is for the stream's owner to say.
      if (error.code !== 'EPIPE') throw error;
    });
  }
}
