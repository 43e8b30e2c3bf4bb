import { Module } from '@nestjs/common';
import { TokensModule } from '../tokens';
import { AttachTokenHandler } from './attach-token';

@Module({ imports: [TokensModule], providers: [AttachTokenHandler] })
export class AttachmentsModule {}
