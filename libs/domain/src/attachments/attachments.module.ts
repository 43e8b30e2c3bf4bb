import { Module } from '@nestjs/common';
import { AttachTokenHandler } from './attach-token';

@Module({ providers: [AttachTokenHandler] })
export class AttachmentsModule {}
