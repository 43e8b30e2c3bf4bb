import { Controller, Param, Post } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import { type Receipt, ReceiveIdentityWebhook } from '@gatehouse/domain/vendors';
import { Route, Signed, type SignedRequest, Tag } from '../http';
import { VendorWebhookParams, VendorWebhookReceipt } from './vendors.dto';

@ApiTags(Tag.vendors)
@Controller('v1/vendor-webhooks')
export class VendorWebhooksController {
  constructor(private readonly commands: CommandBus) {}

  @Post(':issuerId/:vendor')
  @Route({
    summary: 'For Sumsub and Onfido: tell of a verification',
    description:
      "An event only prompts Gatehouse to read the verification from the vendor's API, so repeats and order do not matter.",
    roles: 'public',
    signed: { header: '`X-Payload-Digest` (Sumsub) or `X-SHA2-Signature` (Onfido)' },
    answer: VendorWebhookReceipt,
    errors: {
      401: '`bad-signature`: the signature is wrong, or the issuer has not enabled this vendor.',
      422: '`malformed-event`: it is signed, and no event. `test-event`: a production account takes none.',
    },
  })
  receive(@Param() { issuerId, vendor }: VendorWebhookParams, @Signed() request: SignedRequest): Promise<Receipt> {
    return this.commands.execute(new ReceiveIdentityWebhook(issuerId, vendor, request));
  }
}
