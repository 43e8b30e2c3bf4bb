import { Module } from '@nestjs/common';
import { AccessQueries } from './access.queries';
import { CreateKeyHandler } from './create-key';
import { IdempotentAnswers } from './idempotent-answers';
import { OidcProvider } from './oidc-provider';
import { RateWindows } from './rate-windows';
import { RevokeAdministratorKeyHandler } from './revoke-administrator-key';
import { RevokeKeyHandler } from './revoke-key';
import { RotateKeyHandler } from './rotate-key';
import { SetGroupsHandler } from './set-groups';

const SERVICES = [AccessQueries, IdempotentAnswers, OidcProvider, RateWindows];

@Module({
  providers: [
    ...SERVICES,
    CreateKeyHandler,
    RotateKeyHandler,
    RevokeKeyHandler,
    RevokeAdministratorKeyHandler,
    SetGroupsHandler,
  ],
  exports: SERVICES,
})
export class AccessModule {}
