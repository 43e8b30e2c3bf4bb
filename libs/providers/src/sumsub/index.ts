import { alpha3ToAlpha2 } from 'i18n-iso-countries';
import { z } from 'zod';
import { defineAdapter } from '../adapter';
import { VendorError } from '../errors';
import { choice, identifier, label, link, secret } from '../fields';
import type { VendorClient } from '../http/client';
import { particularsOf } from '../people';
import type { Applicant, IdentityVendor, StartedVerification, Verification } from '../types';
import { signSumsubRequest } from './signing';
import { readSumsubWebhook } from './webhook';

const LINK_SECONDS = 7 * 86_400;
const text = z.string().nullish();

const Options = z.strictObject({
  levelName: label,
  companyLevelName: label.optional(),
  webhookDigest: choice(['HMAC_SHA256_HEX', 'HMAC_SHA512_HEX', 'HMAC_SHA1_HEX']).default('HMAC_SHA256_HEX'),
});
type Options = z.infer<typeof Options>;

const Review = z.discriminatedUnion('reviewStatus', [
  // These can carry an answer too, even GREEN, and it is not final.
  z.object({
    reviewStatus: z.enum(['init', 'pending', 'prechecked', 'queued', 'onHold', 'awaitingUser', 'awaitingService']),
  }),
  z.object({
    reviewStatus: z.literal('completed'),
    levelName: z.string(),
    reviewResult: z.discriminatedUnion('reviewAnswer', [
      z.object({ reviewAnswer: z.literal('GREEN') }),
      z.object({
        reviewAnswer: z.literal('RED'),
        reviewRejectType: z.enum(['RETRY', 'FINAL']),
        // The comments are left behind: `clientComment` must never reach the applicant.
        rejectLabels: z.array(z.string()).default([]),
      }),
    ]),
  }),
]);

const Info = z.object({
  firstName: text,
  middleName: text,
  lastName: text,
  dob: text,
  country: text,
  companyInfo: z.object({ companyName: text }).nullish(),
});

function personOf(info: z.infer<typeof Info>): Verification['person'] {
  const name = [info.firstName, info.middleName, info.lastName].filter(Boolean).join(' ');
  return {
    name: info.companyInfo?.companyName || name || undefined,
    birthDate: info.dob ?? undefined,
    country: info.country ? alpha3ToAlpha2(info.country) : undefined,
  };
}

async function start(client: VendorClient, options: Options, applicant: Applicant): Promise<StartedVerification> {
  const { externalId, name, email } = applicant;
  const isCompany = applicant.type === 'organization';
  const levelName = isCompany ? options.companyLevelName : options.levelName;
  if (!levelName) throw new VendorError('unsupported', 'Sumsub needs the option companyLevelName for an organisation.');
  const particulars = particularsOf(applicant);
  const subject = isCompany
    ? { type: 'company', fixedInfo: { companyInfo: { companyName: name, country: particulars.country } } }
    : { fixedInfo: particulars };
  const Ours = z.object({ id: identifier, externalUserId: z.literal(externalId) });
  const created = await client.call<z.infer<typeof Ours> | null>({
    method: 'POST',
    path: `/resources/applicants?levelName=${encodeURIComponent(levelName)}`,
    body: { externalUserId: externalId, email, ...subject },
    // A repeat makes no second applicant: it is answered 409, and the first is looked up.
    repeatable: true,
    answer: Ours,
    expected: { 409: z.unknown().transform(() => null) },
  });
  const { id } =
    created ?? (await client.get(`/resources/applicants/-;externalUserId=${encodeURIComponent(externalId)}/one`, Ours));
  const { url } = await client.call({
    method: 'POST',
    path: '/resources/sdkIntegrations/levels/-/websdkLink',
    body: { levelName, userId: externalId, ttlInSecs: LINK_SECONDS },
    repeatable: true,
    answer: z.object({ url: link }),
  });
  return { id, url };
}

async function read(client: VendorClient, options: Options, id: string): Promise<Verification> {
  const path = `/resources/applicants/${encodeURIComponent(id)}`;
  const review = await client.get(`${path}/status`, Review);
  if (review.reviewStatus !== 'completed') return { status: 'pending', native: review.reviewStatus, reasons: [] };
  const result = review.reviewResult;
  if (result.reviewAnswer === 'RED') {
    const status = result.reviewRejectType === 'RETRY' ? 'retry' : 'rejected';
    return { status, native: `completed RED ${result.reviewRejectType}`, reasons: result.rejectLabels };
  }
  const { type, deleted, info } = await client.get(
    `${path}/one`,
    z.object({ id: z.literal(id), type: text, deleted: z.boolean().nullish(), info: Info.nullish() }),
  );
  const level = type === 'company' ? options.companyLevelName : options.levelName;
  const reasons = [
    ...(review.levelName === level ? [] : [`Passed the level "${review.levelName}", which is not the one required`]),
    ...(deleted ? ['The applicant is deactivated'] : []),
  ];
  const status = reasons.length > 0 ? 'review' : 'approved';
  return { status, native: 'completed GREEN', reasons, person: info ? personOf(info) : undefined };
}

export const sumsub = defineAdapter({
  title: 'Sumsub',
  defaultUrl: 'https://api.sumsub.com',
  credentials: z.strictObject({ appToken: secret, secretKey: secret, webhookSecret: secret }),
  options: Options,
  perSecond: 10,
  authenticate(request, { appToken, secretKey }) {
    const seconds = Math.floor(Date.now() / 1000);
    return {
      'x-app-token': appToken,
      'x-app-access-ts': String(seconds),
      'x-app-access-sig': signSumsubRequest(secretKey, seconds, request),
    };
  },
  create: (client, options, { appToken, webhookSecret }): IdentityVendor => ({
    startVerification: (applicant) => start(client, options, applicant),
    readVerification: (id) => read(client, options, id),
    readWebhook: (request) =>
      readSumsubWebhook(request, {
        secret: webhookSecret,
        digest: options.webhookDigest,
        isSandbox: appToken.startsWith('sbx:'),
      }),
  }),
});
