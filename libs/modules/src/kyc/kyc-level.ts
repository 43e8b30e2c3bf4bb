import { defineKyc } from '../definition';
import { onFacts } from './checks';

export const kycLevel = defineKyc({
  name: 'kyc-level',
  description: "The investor's KYC is at least of a given level, and has not expired.",
  params: ({ z }) => z.strictObject({ min: z.int().min(1).max(3).describe('The lowest level that is enough.') }),
  example: { min: 1 },
  prepare: ({ min }, format) =>
    onFacts({
      test: ({ kycLevel: level, kycExpiresAt }, at) => level >= min && at < (kycExpiresAt ?? 0),
      why({ kycLevel: level, kycExpiresAt }) {
        if (level < min) return `its KYC level is ${level}, and ${min} is needed`;
        return kycExpiresAt === null ? 'its KYC has no expiry date' : `its KYC expired at ${format.time(kycExpiresAt)}`;
      },
      changesAt: ({ kycExpiresAt }, at) => (kycExpiresAt !== null && kycExpiresAt > at ? kycExpiresAt : null),
    }),
  encode: ({ min }) => ({ facts: { minLevel: min } }),
});
