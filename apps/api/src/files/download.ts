import { StreamableFile } from '@nestjs/common';
import type { ExportedFile } from '@gatehouse/domain/exports';
import { TABLE_WRITERS } from '@gatehouse/files';

export const produces = Object.values(TABLE_WRITERS).map(({ contentType }) => contentType.replace(/;.*/, ''));

export function download({ name, contentType, content }: ExportedFile): StreamableFile {
  return new StreamableFile(content, { type: contentType, disposition: `attachment; filename="${name}"` });
}
