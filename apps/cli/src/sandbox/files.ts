import { open, rename } from 'node:fs/promises';

/** Replaces a file in one step, readable by its owner alone: a reader or a crash sees the old or the new content. */
export async function replaceFile(path: string, content: string | Buffer): Promise<void> {
  const draft = `${path}.draft`;
  const file = await open(draft, 'w', 0o600);
  try {
    await file.writeFile(content);
    await file.sync();
  } finally {
    await file.close();
  }
  await rename(draft, path);
}
