import { Module } from '@nestjs/common';
import { PoliciesModule } from '../policies';
import { TokensModule } from '../tokens';
import { AttachTokenHandler } from './attach-token';
import { AttachmentExtension } from './extension';
import { ImportInvestorsHandler } from './import-investors';

@Module({
  imports: [PoliciesModule, TokensModule],
  providers: [AttachTokenHandler, AttachmentExtension, ImportInvestorsHandler],
  exports: [AttachmentExtension],
})
export class AttachmentsModule {}
