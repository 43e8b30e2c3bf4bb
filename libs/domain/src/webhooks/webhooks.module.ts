import { Module } from '@nestjs/common';
import { ChangeEndpointHandler } from './change-endpoint';
import { CreateEndpointHandler } from './create-endpoint';
import { DeleteEndpointHandler } from './delete-endpoint';
import { ReplayHandler } from './replay';
import { RotateSecretHandler } from './rotate-secret';
import { SendTestEventHandler } from './send-test-event';
import { WebhookQueries } from './webhooks.queries';

@Module({
  providers: [
    ChangeEndpointHandler,
    CreateEndpointHandler,
    DeleteEndpointHandler,
    ReplayHandler,
    RotateSecretHandler,
    SendTestEventHandler,
    WebhookQueries,
  ],
  exports: [WebhookQueries],
})
export class WebhooksModule {}
