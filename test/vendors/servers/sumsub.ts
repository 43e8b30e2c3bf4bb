import { createHmac, randomBytes } from 'node:crypto';
import type { Json } from '../../support/client';
import { IdentityServer, randomSecret, type Received, type Reply } from './vendor-server';

const error = (code: number, description: string, errorCode?: number): Reply => [
  code,
  { code, description, errorCode },
];

export class SumsubServer extends IdentityServer {
  readonly vendor = 'sumsub';
  readonly credentials = {
    appToken: `prd:${randomSecret()}`,
    secretKey: randomSecret(),
    webhookSecret: randomSecret(),
  };
  override readonly options = { levelName: 'basic kyc', companyLevelName: 'basic-kyb' };
  /** By id, as the vendor would show them. */
  readonly applicants = new Map<string, Json>();

  /** Ends a review. The documents say `info`, or else what the applicant claimed. */
  review(id: string, reviewAnswer: 'GREEN' | 'RED', { rejectType = 'FINAL', info, ...review }: Json = {}) {
    const applicant = this.applicants.get(id);
    const rejection = { reviewRejectType: rejectType, rejectLabels: ['FORGERY'], clientComment: 'For staff only' };
    const reviewResult = { reviewAnswer, ...(reviewAnswer === 'RED' && rejection) };
    applicant.info = info ?? applicant.fixedInfo;
    applicant.review = { ...applicant.review, reviewStatus: 'completed', reviewResult, ...review };
  }

  sign(body: string, algorithm = 'sha256') {
    const headers = {
      'content-type': 'application/json',
      'x-payload-digest': createHmac(algorithm, this.credentials.webhookSecret).update(body).digest('hex'),
      'x-payload-digest-alg': `HMAC_${algorithm.toUpperCase()}_HEX`,
    };
    return { bytes: Buffer.from(body), headers };
  }

  webhook(applicantId: string, fields: object = {}) {
    const { externalUserId, review } = this.applicants.get(applicantId);
    const createdAtMs = new Date().toISOString().replace('T', ' ').replace('Z', '');
    const event = {
      type: 'applicantReviewed',
      applicantId,
      externalUserId,
      ...review,
      sandboxMode: false,
      createdAtMs,
    };
    // Indented, so that a receiver that serialises it again gets other bytes.
    return this.sign(JSON.stringify({ ...event, ...fields }, null, 2));
  }

  protected refusal({ method, target, raw, headers }: Received) {
    const time = headers['x-app-access-ts'];
    if (headers['x-app-token'] !== this.credentials.appToken) return error(401, 'Unknown app token');
    if (!(Math.abs(Number(time) - Date.now() / 1000) < 60)) return error(401, 'Request expired', 4004);
    const signature = createHmac('sha256', this.credentials.secretKey).update(time + method + target + raw);
    return headers['x-app-access-sig'] === signature.digest('hex') ? undefined : error(401, 'Signature mismatch', 4003);
  }

  protected answer({ route, query, body }: Received): Reply | undefined {
    if (route === 'POST /resources/applicants') {
      const levelName = query.get('levelName') ?? '';
      if (!Object.values(this.options).includes(levelName)) return error(404, 'No such level');
      if (this.byExternalId(body.externalUserId)) return error(409, 'The applicant exists');
      if (!/^[A-Z]{3}$/.test(body.fixedInfo.country ?? 'DEU')) return error(400, 'Invalid country');
      const id = randomBytes(12).toString('hex');
      this.applicants.set(id, { id, type: 'individual', ...body, review: { reviewStatus: 'init', levelName } });
      return [201, this.applicants.get(id)];
    }
    if (route === 'POST /resources/sdkIntegrations/levels/-/websdkLink') {
      return [200, { url: `https://sumsub.invalid/websdk/p/${this.byExternalId(body.userId).id}` }];
    }
    const [, externalId, id, part] =
      /^GET \/resources\/applicants\/(?:-;externalUserId=(.+)|(\w+))\/(one|status)$/.exec(route) ?? [];
    const applicant = externalId ? this.byExternalId(decodeURIComponent(externalId)) : this.applicants.get(id);
    return applicant && [200, part === 'one' ? applicant : applicant.review];
  }

  private byExternalId(id: string) {
    return [...this.applicants.values()].find(({ externalUserId }) => externalUserId === id);
  }
}
